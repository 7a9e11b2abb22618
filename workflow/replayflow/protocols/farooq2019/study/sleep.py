"""Shares of trajectory and stationary frames by age group, and how fast trajectories are."""

import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import DIRECTION, AgeTests


def compare_shares(tests: AgeTests) -> None:
    shares = tests.result.tables["shares"] = tables.shares(*tables.frames_and_control(tests.study))
    for (kind, role), rows in shares.groupby(["kind", "role"]):
        own, what = tests.of("3") if role == "awake" else tests, f"{role} {kind} share"
        against_chance_and_control(own, rows)
        own.across(what, rows, "share", DIRECTION)
        own.across(f"{what} above control", rows, "excess", DIRECTION)


def against_chance_and_control(tests: AgeTests, shares: pd.DataFrame) -> None:
    """The paper's test of each kind of share in each group, and the same against the control."""
    for (kind, role), rows in shares.groupby(["kind", "role"]):
        what, chance = f"{role} {kind} share", tests.parameters.sequences.alpha
        tests.within(f"{what} against chance", rows, "share", chance, DIRECTION)
        tests.within(f"{what} against control", rows, "share", "control_share", DIRECTION)
        strict = f"strict {what} against control"
        tests.within(strict, rows, "strict_share", "control_strict_share", DIRECTION)


def compare_compression(tests: AgeTests) -> None:
    """The speed of each trajectory's line over the animal's mean speed in its laps."""
    events = tables.first_runs(tests.study, "events").query("significant")
    if events.empty:
        raise Unavailable("no frame is a trajectory")
    events = events.merge(
        tables.first_runs(tests.study, "behaviour")[["animal", "session", "speed_cm_s"]]
    )
    line_s = (events["n_bins"] - 1) * tests.parameters.sequences.bin_s
    events["compression"] = events["line_displacement_cm"].abs() / line_s / events["speed_cm_s"]
    tests.result.tables["compression"] = events[["animal", "group", "role", "compression"]]
    for role, rows in events.groupby("role"):
        own = tests.of("3") if role == "awake" else tests
        own.across(f"{role} compression", rows, "compression", "trajectory")


def compare_stringent(tests: AgeTests) -> None:
    events, control = (
        with_stringent_verdicts(tables.asleep(table), tests.p.stringent_share)
        for table in tables.frames_and_control(tests.study)
    )
    shares = tests.result.tables["stringent_shares"] = tables.shares(
        events, control, ["trajectory"]
    )
    against_chance_and_control(tests, shares)
    passed = events[events["significant"]]
    tests.result.tables["stringent_jumps"] = passed[["animal", "group", "role", "max_jump"]]
    for role, rows in passed.groupby("role"):
        tests.across(f"maximum jump of {role} trajectories", rows, "max_jump", "trajectory")


def with_stringent_verdicts(events: pd.DataFrame, share: float) -> pd.DataFrame:
    """Trajectories must also be among the best `share` of their sleep, in correlation and jump."""
    features = events.assign(disorder=-events["score"].abs())
    by_sleep = features.groupby(["animal", "session", "epoch", "template"])[
        ["disorder", "max_jump"]
    ]
    limits = by_sleep.transform("quantile", share)
    best = (features[limits.columns] <= limits).all(axis=1)
    return events.assign(
        **{key: events[key] & best for key in ("significant", "significant_strict")}
    )


def list_recordings(tests: AgeTests) -> None:
    """Table S1: the pyramidal cells, frames around the first run, and runs of each session."""
    for row, session in tests.study:
        shares = session.result("frames").tables.get("event_shares")
        frames = (
            {}
            if shares is None
            else shares[shares["run_number"] == 1].groupby("role")["n_frames"].sum()
        )
        counts = {
            "n_neurons": len(session.recording.pyramidal),
            "n_frames_pre": frames.get("PRE"),
            "n_frames_post": frames.get("POST"),
            "n_runs": len(session.recording.runs),
        }
        tests.result.append(
            "table_s1", [row[["animal", "session", "age", "day"]].to_dict() | counts]
        )
