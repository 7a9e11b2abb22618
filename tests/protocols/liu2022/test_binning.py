"""Coarse-graining, on recordings small enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest

from replayflow.config.parameters import resolve_parameters
from replayflow.protocols.liu2022 import PROTOCOL
from replayflow.protocols.liu2022.parameters import Parameters
from replayflow.protocols.liu2022.session import task
from replayflow.protocols.liu2022.session.trials import coarse_grain
from replayflow.protocols.liu2022.study.sessions import Counts, paired
from replayflow.recording.model import Epoch, Recording
from replayflow.recording.position import Position, Track
from replayflow.recording.spikes import Spikes


def grain(spans, events_s, name, **overrides):
    """A mouse that runs up a 100 cm track in 10 s and back in 20 s, and one cell."""
    time_s = np.arange(0, 60, 0.05)
    x_cm = np.interp(time_s % 30, [0, 10, 30], [0, 100, 0])
    velocity = np.gradient(x_cm, time_s)
    trials = pd.DataFrame(spans, columns=["start_s", "stop_s"]).assign(type="t", choice="left")
    recording = Recording(
        (Epoch("run", "run", 0, 60),),
        pd.DataFrame({"unit": ["a"], "type": ["pyramidal"]}),
        Spikes.from_trains([np.array(events_s)]),
        Track("linear", 100),
        Position(time_s, np.column_stack([x_cm, 0 * x_cm]), abs(velocity), x_cm, velocity),
        trials=trials,
    )
    runs = task.find_runs(recording, trials, 20)
    assert task.recognise(recording, len(trials), runs)[0] == name
    parameters = Parameters(**resolve_parameters(PROTOCOL, overrides))
    return coarse_grain(recording, trials, runs, name, parameters)


def test_the_linear_track_has_its_middle_30_and_60_percent():
    # At 10, 25, 36 and 64 cm on the way up, and at 36 cm on the way back.
    found = grain([(0, 30), (30, 60)], [1, 2.5, 3.6, 6.4, 22.8], "linear_track")
    assert list(found.passes["condition"]) == ["t outbound", "t inbound"] * 2
    expected_hz = np.zeros((2, 10))
    expected_hz[0, [0, 9]], expected_hz[1, 0] = 1 / 0.3, 1 / 0.6
    np.testing.assert_allclose(found.fine.rates_hz[:2, 0], expected_hz, rtol=0.02)
    assert found.whole.events.ravel().tolist() == [4, 0]
    np.testing.assert_allclose(found.whole.time_s, 18, atol=0.02)


def test_the_start_arm_is_counted_from_where_the_runs_start():
    found = grain([(10, 30), (40, 60)], [10.5, 25], "alternation", trials={"start_arm": [0, 0.5]})
    assert list(found.passes["condition"]) == ["t left"] * 2
    assert found.fine.events[0, 0].tolist() == [0] * 9 + [1]
    assert found.whole.time_s[0, 0] == pytest.approx(10, abs=0.1)


def test_trials_without_a_run_are_binned_by_time():
    found = grain([(9, 11), (39, 41)], [8.9, 9.1, 10.9, 40.1], "treadmill")
    assert np.argwhere(found.fine.events[:, 0]).tolist() == [[0, 0], [0, 9], [1, 5]]
    assert found.fine.rates_hz.max() == pytest.approx(5)


def test_a_study_run_and_its_test_run_are_one_trial():
    trials = pd.DataFrame({"type": ["Study", "Test", "test", "study", "study", "test"]})
    assert task.trial_numbers(trials, "alternation").tolist() == [0, 0, 1, 2, 3, 3]
    assert task.trial_numbers(trials, "treadmill").tolist() == list(range(6))


def test_a_pair_keeps_the_common_cells_and_the_shorter_sessions_trials():
    ramp = np.arange(8)[:, None] * np.ones(2, int)
    first = Counts("a", ramp[:5], np.ones(5), np.array([True, True]))
    second = Counts("b", ramp * [1, 0], np.ones(8), np.array([True, False]))
    profiles = paired(first, second, 5)
    np.testing.assert_array_equal(profiles.z[0], profiles.z[1])
    assert profiles.events.tolist() == [[10, 0], [10, 0]]
