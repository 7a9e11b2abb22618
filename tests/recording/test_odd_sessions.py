"""Seeded odd sessions end in a sound Recording or in a message, never in a traceback."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from replayflow.errors import InputError
from replayflow.recording.assembly import assemble
from replayflow.recording.description import Description
from replayflow.recording.problems import Problems
from replayflow.recording.raw import RawPosition, RawSession, RawTable


def odd_session(rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    samples, period_s = pick(0, 1, 2, 3, 12, 40, 600), pick(0.005, 0.03, 0.3, 1.9)
    time_s = np.cumsum(rng.choice([0, 1, 30], samples, p=[0.05, 0.93, 0.02])) * period_s
    lap = np.column_stack([np.cos(time_s), np.sin(time_s)])
    xy = pick(lap, lap[:, :1], lap * [1, 0], lap.round(), rng.normal(size=lap.shape), 0 * lap + 1)
    xy = xy * pick(1, 40, 40, 40, 1e7, 1e200)
    xy[rng.random(samples) < pick(0, 0.1, 0.5, 0.95)] = pick(np.nan, -1, 0)
    end_s = max(time_s[-1:].sum(), 0.1)
    rows = pd.DataFrame(
        {
            "name": pick(["run", "sleep"], ["a", "b"]),
            "start": [0, end_s / 2],
            "stop": [end_s / 2, end_s],
        }
    )
    position = RawPosition(Path("position"), time_s, xy, pick(None, time_s % 6))
    track = {
        "shape": pick(None, "linear", "circular", "square", "open"),
        "length_cm": pick(None, 100, 250),
        "path": pick(
            None,
            None,
            [[0, 0], [0, 0]],
            [[-40, 0], [40, 0]],
            [[-40, -40], [40, -40], [40, 40], [-40, 40]],
        ),
    }
    given = Description(
        track=track, position={"cm_per_unit": pick(None, 1), "smoothing_s": pick(0.001, 0.25, 10)}
    )
    return RawSession(
        Path("session.yaml"), position=position, epochs=RawTable(Path("epochs"), rows)
    ), given


@pytest.mark.parametrize("seed", range(4))
def test_odd_tracking(seed):
    rng, linearised = np.random.default_rng(seed), 0
    for _ in range(100):
        try:
            recording = assemble(*odd_session(rng), Problems())
        except InputError:
            continue
        if (position := recording.position) is not None:
            linear_cm = position.linear_cm[np.isfinite(position.linear_cm)]
            assert (np.diff(position.time_s) > 0).all()
            assert not np.isinf(position.speed_cm_s).any()
            assert ((linear_cm >= 0) & (linear_cm <= recording.track.length_cm)).all()
            linearised += bool(len(linear_cm))
    assert linearised
