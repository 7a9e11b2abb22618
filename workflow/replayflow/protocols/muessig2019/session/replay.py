"""Replay: bursts with ripples in the sleep around a track run, tested for a linear trajectory."""

from typing import Any

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis.decoding import event_windows
from replayflow.errors import Unavailable
from replayflow.progress import progress
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.shares import share_of, three_shares
from replayflow.protocols.common.sleep import slow_wave_sleep
from replayflow.protocols.muessig2019.parameters import Parameters, Replay
from replayflow.protocols.muessig2019.session.ensembles import included_templates, sleeps_around
from replayflow.protocols.muessig2019.session.fitting import BandFit
from replayflow.recording.model import Epoch
from replayflow.result import Result

Row = dict[str, Any]


def score_replay(session: Session, parameters: Parameters) -> Result:
    recording, result = session.recording, Result()
    roles: dict[Epoch, tuple[str, Epoch]] = {}
    if recording.signal == "calcium":
        raise Unavailable("calcium events are too slow to be timed within bursts")
    recording.require_spikes()
    # A sleep between two track runs is tested once, as the POST of the earlier.
    for run in recording.require_track_runs()[::-1]:
        for role, sleeps in sleeps_around(recording, run).items():
            roles |= dict.fromkeys(sleeps, (role, run))
            if not sleeps:
                result.skip(f"{role} replay of {run.name}", "the run has no such sleep next to it")
    for sleep in recording.sleeps:
        with result.attempt(f"replay in {sleep.name}"):
            if sleep not in roles:
                raise Unavailable("this sleep is not next to a run on a track")
            _add_sleep(session, sleep, *roles[sleep], parameters, result)
    return result


def _add_sleep(
    session: Session, sleep: Epoch, role: str, run: Epoch, parameters: Parameters, result: Result
) -> None:
    templates, scored = included_templates(session.result("maps"), run), session.result("states")
    slow_wave_sleep(scored, sleep)
    p, fit, bursts = parameters.replay, BandFit(templates, parameters), scored.tables["bursts"]
    spikes = session.recording.spikes.of_units(templates[0].cells)
    spans = intervals.from_table(bursts[(bursts["epoch"] == sleep.name) & bursts["candidate"]])
    tested, controls = [], []
    for event, (start_s, stop_s) in enumerate(progress(spans, sleep.name)):
        counts = spikes.count(event_windows(start_s, stop_s, p.window_s, p.step_s))
        if n_cells := np.count_nonzero(counts.any(axis=0)):
            rng = session.stream.rng(sleep.name, event)
            when = {"event": event, "start_s": start_s, "stop_s": stop_s, "n_cells": n_cells}
            tested.append(when | judge(fit, counts, stop_s - start_s, p, rng))
            for _ in range(p.control_repeats):
                controls.append({"event": event} | judge_control(fit, counts, p, rng))
    labels = {"epoch": sleep.name, "role": role}
    events, control = (
        pd.DataFrame(rows).assign(**labels, template=run.name) for rows in (tested, controls)
    )
    if events.empty:
        result.skip(f"replay in {sleep.name}", "it holds no candidate event")
    result.append("events", events)
    result.append("control_events", control)
    by_map_shift = {
        "map_shift_share": share_of(events, "significant_map_shift"),
        "map_shift_control_share": share_of(control, "significant_map_shift"),
    }
    result.append("event_shares", [labels | three_shares(events, control) | by_map_shift])


def judge(
    fit: BandFit, counts: np.ndarray, duration_s: float, p: Replay, rng: np.random.Generator
) -> Row:
    """An event's line and its tests: the paper's, that of its Figure S3, and both (strict)."""
    line = fit.line(counts)
    speed_cm_s = abs(line["velocity_cm_s"])
    identity = fit.p_value(counts, fit.decoders, "identity", rng)
    map_shift = fit.p_value(counts, fit.decoders, "map_shift", rng)
    kind = "stationary" if speed_cm_s * duration_s < p.stationary_cm else "trajectory"
    return line | {
        "speed_cm_s": speed_cm_s,
        "distance_cm": speed_cm_s * duration_s,
        "p_value": identity,
        "map_shift_p_value": map_shift,
        "significant": identity <= p.alpha,
        "significant_map_shift": map_shift <= p.alpha,
        "significant_strict": identity <= p.alpha and map_shift <= p.alpha,
        "kind": kind if identity <= p.alpha else "none",
    }


def judge_control(fit: BandFit, counts: np.ndarray, p: Replay, rng: np.random.Generator) -> Row:
    """Each test with the code destroyed by the randomisation that it does not use itself.

    The identity test and the strict one get rotated maps, and the map-shift test permuted cells.
    """
    rotated = fit.rotated_decoders(rng)
    identity = fit.p_value(counts, rotated, "identity", rng)
    strict = identity <= p.alpha and fit.p_value(counts, rotated, "map_shift", rng) <= p.alpha
    map_shift = fit.passes(rng.permutation(counts, axis=1), fit.decoders, "map_shift", rng)
    return {
        "p_value": identity,
        "significant": identity <= p.alpha,
        "significant_strict": strict,
        "significant_map_shift": map_shift,
    }
