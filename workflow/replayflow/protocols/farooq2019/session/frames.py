"""Frames of sleep and of awake rest, each tested as it is and with its cells permuted."""

from typing import Any

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis.bursts import find_bursts
from replayflow.errors import Unavailable
from replayflow.progress import progress
from replayflow.protocols.common.inputs import Session
from replayflow.protocols.common.shares import share_of, three_shares
from replayflow.protocols.common.sleep import quiet_time
from replayflow.protocols.common.templates import get_templates, role_of
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.protocols.farooq2019.session.scoring import FrameTest
from replayflow.recording.model import Epoch
from replayflow.result import Result, stack
from replayflow.streams import Stream


def test_frames(session: Session, parameters: Parameters) -> Result:
    recording, result = session.recording, Result()
    templates, runs = get_templates(session.result("maps")), recording.require_track_runs()
    tests = [FrameTest(template, recording.spikes, parameters) for template in templates]
    if not recording.pre_sleeps:
        result.skip("PRE frames and plasticity", "the recording has no sleep before the first run")
    if not recording.post_sleeps(runs[0]):
        result.skip("POST frames and plasticity", "the recording has no sleep after the first run")
    for epoch in sorted([*recording.sleeps, *runs], key=lambda epoch: epoch.start_s):
        role, run = role_of(recording, epoch)
        labels = {"epoch": epoch.name, "role": role, "run_number": runs.index(run) + 1}
        with result.attempt(f"frames of {epoch.name}"):
            if not (own := [test for test in tests if test.template.run == run.name]):
                raise Unavailable(f"{run.name} has no template")
            frames = _detect(session, epoch, parameters)
            tested = [
                _test(frames, test, parameters, session.stream.child(epoch.name)) for test in own
            ]
            events, control = (stack(part).assign(**labels) for part in zip(*tested, strict=True))
            result.append("events", events)
            result.append("control_events", control)
            result.append("event_shares", [labels | _shares(events, control)])
    return result


def _detect(session: Session, epoch: Epoch, parameters: Parameters) -> pd.DataFrame:
    recording, p = session.recording, parameters.frames
    return find_bursts(
        recording.spikes.of_units(recording.pyramidal),
        quiet_time(recording, session.result("states"), epoch, p.awake_still_cm_s),
        sd_s=p.smoothing_sd_s,
        peak_sd=p.threshold_sd,
        edge_sd=min(p.edge_sd, p.threshold_sd),
        duration_s=(max(p.duration_s[0], parameters.sequences.bin_s), p.duration_s[1]),
        bin_s=p.rate_bin_s,
    )


def _test(
    frames: pd.DataFrame, test: FrameTest, parameters: Parameters, stream: Stream
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `events` and of `control_events` for one template."""
    name, spans = test.template.name, intervals.from_table(frames)
    n_cells = test.cells_in(spans)
    events, control = [], []
    for event in progress(np.flatnonzero(n_cells >= parameters.frames.min_cells), name):
        counts, rng = test.counts(*spans[event]), stream.rng(name, event)
        labels = {"event": event, "template": name}
        when = {"start_s": spans[event, 0], "stop_s": spans[event, 1], "n_cells": n_cells[event]}
        events.append(labels | when | test.judge(counts, rng))
        for repeat in range(parameters.sequences.control_repeats):
            permuted = rng.permutation(counts, axis=1)
            control.append(labels | {"repeat": repeat} | test.judge(permuted, rng))
    return pd.DataFrame(events), pd.DataFrame(control)


def _shares(events: pd.DataFrame, control: pd.DataFrame) -> dict[str, Any]:
    return three_shares(events, control) | {
        "stationary_share": share_of(events, "stationary"),
        "stationary_strict_share": share_of(events, "stationary_strict"),
        "stationary_control_share": share_of(control, "stationary"),
        "n_frames": events["event"].nunique() if len(events) else 0,
    }
