"""Shares of trajectory and stationary frames in sleep, by age group and by animal."""

import pandas as pd

from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests
from replayflow.result import Result
from replayflow.stats import samples
from replayflow.stats.outcome import Ledger

DIRECTION = "animal and direction"


def compare_shares(study: Study, parameters: Parameters, result: Result) -> None:
    events, control = (tables.first_runs(study, name) for name in ("events", "control_events"))
    shares = result.tables["shares"] = tables.shares(events, control)
    ledger, chance = Ledger(result, "4"), parameters.sequences.alpha
    tests = AgeTests(ledger, study.groups, parameters.statistics)
    for (kind, role), rows in shares[shares["role"] != "awake"].groupby(["kind", "role"]):
        test_shares(tests, f"{role} {kind} share", rows, chance)
    for role in tables.SLEEPS:
        for animal, own in events[events["role"] == role].groupby("animal"):
            own_control = control[(control["role"] == role) & (control["animal"] == animal)]
            _test_animal(ledger, f"{role} trajectories of {animal}", own, own_control, chance)


def test_shares(tests: AgeTests, what: str, rows: pd.DataFrame, chance: float) -> None:
    """The paper's comparisons of one kind of share, and the same against the control."""
    tests.within(f"{what} against chance", rows, "share", chance, DIRECTION)
    tests.within(f"{what} against control", rows, "share", "control_share", DIRECTION)
    strict = f"strict {what} against control"
    tests.within(strict, rows, "strict_share", "control_strict_share", DIRECTION)
    tests.across(what, rows, "share", DIRECTION)
    tests.across(f"{what} above control", rows, "excess", DIRECTION)


def list_recordings(study: Study, parameters: Parameters, result: Result) -> None:
    """Table S1: the pyramidal cells, frames around the first run, and runs of each session."""
    for row, session in study:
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
        result.append("table_s1", [row[["animal", "session", "age", "day"]].to_dict() | counts])


def _test_animal(
    ledger: Ledger, what: str, events: pd.DataFrame, control: pd.DataFrame, chance: float
) -> None:
    passed, n = events["significant"].sum(), len(events)
    ledger.test(
        f"{what} against chance", "frame and direction", samples.binomial, passed, n, chance
    )
    paired = (tables.by_frame(table, "significant") for table in (events, control))
    ledger.test(
        f"{what} against control", "frame", samples.paired_t, *paired, alternative="greater"
    )
