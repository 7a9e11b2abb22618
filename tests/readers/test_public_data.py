"""The study descriptions in config/, on small files built to the archives' layouts."""

import numpy as np
import pandas as pd
import pytest

from replayflow.config.sheet import read_sheet
from replayflow.locations import ROOT
from replayflow.readers.session import read_session
from replayflow.settings import read_yaml
from tests.support import formats
from tests.support.sessions import epochs_of, noted

PIECES = [
    *["SleepBaseline", "PassiveForward", "PassiveForward", "SleepPassiveForward"],
    *["PseudoActiveForward", "PseudoActiveForward", "SleepPseudoActiveForward"],
    *["PassiveForward", "SleepPassiveForward", "SleepPassiveForward"],
]


def rows_of(name, folder):
    (study,) = read_yaml(ROOT / "config" / f"{name}.yaml")["studies"]
    return read_sheet(ROOT / "config" / study["sessions"], folder)


def test_hc18(plain, tmp_path):
    time_s = np.arange(3125) / 39.0625
    angle = 2 * np.pi * time_s / 8
    loop = {"x": 384 + 300 * np.cos(angle), "y": 288 + 200 * np.sin(angle)}
    plain.tables["position"] = pd.DataFrame(loop).mask(pd.Series(time_s % 10 > 9.9), axis=0)
    rows = rows_of("hc18", tmp_path)
    assert len(rows) == 5
    for row in rows:
        names = [f"{row.path.name}-{i + 1:02d}-{piece}" for i, piece in enumerate(PIECES)]
        start_s = 8.0 * np.arange(10)
        plain.tables["epochs"] = pd.DataFrame(
            {"name": names, "start": start_s, "stop": start_s + 8}
        )
        formats.write_neurosuite(plain, row.path, 32552.083, None, "pos")
        recording = read_session(row.path, row.settings)
        runs = [(run.condition, run.start_s, run.stop_s) for run in recording.runs]
        active_stop_s = 40 if row.animal == "rat292" else 48
        assert runs == [("Passive 1", 8, 24), ("Active", 32, active_stop_s), ("Passive 2", 56, 64)]
        assert [(s.start_s, s.stop_s) for s in recording.sleeps] == [
            (0, 8),
            (24, 32),
            (48, 56),
            (64, 80),
        ]
        assert recording.spikes.totals().tolist() == [80, 160, 800]
        assert np.nanmean(recording.position.velocity_cm_s) == pytest.approx(600 / 8, rel=0.01)


def check_grosmark(recording, names):
    assert epochs_of(recording) == list(
        zip(names, ["sleep", "run", "sleep"], [0, 20, 60], [20, 60, 80], strict=True)
    )
    assert recording.units["type"].tolist() == ["pyramidal", "pyramidal", "interneuron"]
    assert recording.units["type_given"].all()
    assert recording.states.query("state == 'nrem'")["start_s"].tolist() == [1, 62]
    assert (recording.track.shape, round(recording.track.length_cm)) == ("linear", 100)
    assert recording.position.at(recording.position.speed_cm_s, [5, 22, 70]) == pytest.approx(
        [0, 25, 0]
    )
    assert recording.lfp.spans.tolist() == [[0, 80]]


def test_hc11(plain, tmp_path):
    rows = rows_of("hc11", tmp_path)
    assert len(rows) == 8
    for row, version in zip(rows, ["5", "7.3"], strict=False):
        formats.write_hc11(plain, row.path, version)
        check_grosmark(read_session(row.path), ["PREEpoch", "MazeEpoch", "POSTEpoch"])


@pytest.mark.parametrize("early", [True, False], ids=["2021", "later"])
def test_dandi000044(plain, tmp_path, early):
    from pynwb.epoch import TimeIntervals

    names = ["PREEpoch", "MazeEpoch", "POSTEpoch"] if early else ["PRE", "MAZE", "POST"]
    types = ["excitatory", "inhibitory"] if early else ["pyramidal cell", "interneuron"]
    nwb = formats.new_nwb(["CA1"] * 3)
    nwb.add_unit_column("cell_type", "type")
    for i, train in enumerate(plain.trains().values()):
        nwb.add_unit(spike_times=train, cell_type=types[i // 2])
    nwb.add_epoch_column("label", "name")
    for name, start_s, stop_s in zip(names, [0.0, 20.0, 60.0], [20.0, 60.0, 80.0], strict=True):
        nwb.add_epoch(start_s, stop_s, label=name)
    xy_m = plain.tables["position"][["x", "y"]].to_numpy()[800:2400] / 100
    timing = {"starting_time": 20.0, "rate": 1 / 40 if early else 40.0}
    place = ("1.6mLinearMazePosition", "1.6mLinearMazeSpatialSeries") if early else ()
    formats.add_position(nwb, *place, data=xy_m, **timing)
    formats.add_position(
        nwb, "1.6mLinearMazeLinearizedPosition", "linearized", data=xy_m[:, 0] * np.nan, **timing
    )
    states = nwb.processing["behavior"].add(
        TimeIntervals(name="states" if early else "sleep_states")
    )
    states.add_column("label", "state")
    nrem = "Non-REM" if early else "NREM"
    for label, start_s, stop_s in [(nrem, 1.0, 9.0), ("Awake", 9.0, 62.0), (nrem, 62.0, 70.0)]:
        states.add_interval(start_s, stop_s, label=label)
    formats.add_lfp(nwb, plain.lfp, "LFP" if early else "lfp", rate=1250.0)
    recording = read_session(formats.save_nwb(nwb, rows_of("dandi000044", tmp_path)[0].path))
    check_grosmark(recording, names)
    assert noted(recording, "taken as its period") == early
