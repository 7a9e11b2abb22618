"""Real files in lab formats, each against a reading that shares no code with the readers."""

import struct

import numpy as np
import pandas as pd
import pytest
import scipy.io

from replayflow.readers.session import read_session
from tests.support.decoding import held_out_error_cm
from tests.support.sessions import epochs_of, noted, trains_by_name, whole_lfp, write_settings


def test_neuralynx_gives_the_tables_that_were_made_from_it(shared, tmp_path):
    scale = {"cm_per_unit": [1 / 2.6853, 1 / 2.6169]}
    found = read_session(
        write_settings(tmp_path, data=str(shared / "formats/neuralynx"), position=scale)
    )
    expected = read_session(shared / "recordings/t-maze")
    trains = {name.rpartition("-")[2]: train for name, train in trains_by_name(found).items()}
    assert len(trains) == 128
    for name, train in trains_by_name(expected).items():
        np.testing.assert_allclose(trains[name.removesuffix("b")], train, rtol=0, atol=1e-6)
    table = pd.read_csv(shared / "recordings/t-maze/position.csv").dropna()
    nearest = np.searchsorted(found.position.time_s, table["time"] - 1e-4)
    np.testing.assert_allclose(found.position.time_s[nearest], table["time"], rtol=0, atol=1e-5)
    np.testing.assert_allclose(found.position.xy_cm[nearest], table[["x", "y"]], atol=0.01)
    for epoch, given in zip(found.epochs, expected.epochs, strict=True):
        assert epoch.kind == given.kind
        np.testing.assert_allclose(epoch.span, given.span, rtol=0, atol=0.3)


def test_neurosuite_counts_and_decodes(shared, tmp_path):
    folder = shared / "formats/neurosuite"
    run = {"name": "long", "kind": "run", "start": 15, "stop": 465}
    recording = read_session(
        write_settings(tmp_path, data=str(folder), track={"length_cm": 200}, epochs=[run])
    )
    expected = {}
    for clu in folder.glob("*.clu.*"):
        samples = clu.with_name(clu.name.replace(".clu.", ".res.")).read_text().split()
        for cluster, sample in zip(clu.read_text().split()[1:], samples, strict=True):
            if int(cluster) > 1:
                expected.setdefault(f"{clu.suffix[1:]}.{cluster}", set()).add(int(sample) / 32552)
    assert len(expected) == 47
    np.testing.assert_equal(trains_by_name(recording), {k: sorted(v) for k, v in expected.items()})
    assert recording.position.period_s == pytest.approx(1 / 60)
    assert held_out_error_cm(recording) < 0.06 * 200


def test_axona(shared):
    recording, expected = read_session(folder := shared / "formats/axona"), {}
    for cut in folder.glob("*.cut"):
        tetrode = cut.stem[-1]
        body = next(folder.glob(f"*.{tetrode}")).read_bytes().split(b"data_start")[1]
        for i, cluster in enumerate(cut.read_text().split("spikes:")[1].split()[1:]):
            if cluster != "0":
                ticks = int.from_bytes(body[216 * i : 216 * i + 4], "big")
                expected.setdefault(f"{tetrode}.{cluster}", []).append(ticks / 96000)
    found = trains_by_name(recording)
    assert (len(found), found.keys()) == (12, expected.keys())
    for name, train in found.items():
        np.testing.assert_allclose(train, expected[name])
    assert (recording.lfp.rate_hz, recording.lfp.spans.tolist()) == (4800, [[0, 394]])
    counts = struct.unpack_from(
        "<5000h", next(folder.glob("*.egf2")).read_bytes().split(b"data_start")[1]
    )
    assert np.corrcoef(whole_lfp(recording)[:5000, 1], counts)[0, 1] == pytest.approx(1)
    assert noted(recording, "no position")  # the lights are seen in 29 of 19,700 frames


def test_nwb(shared):
    from pynwb import NWBHDF5IO

    recording = read_session(file := next((shared / "formats/nwb").glob("*.nwb")))
    with NWBHDF5IO(file) as io:
        expected = io.read().units.to_dataframe()["spike_times"].rename(str).to_dict()
    np.testing.assert_equal(trains_by_name(recording), expected)
    assert len(recording.spikes.time_s) == 21_354
    assert epochs_of(recording) == [("wake", "run", 0, 1087.5289)]
    assert noted(recording, "no position")


def test_buzcode(shared):
    recording = read_session(folder := shared / "formats/buzcode")
    scored = scipy.io.loadmat(next(folder.glob("*.states.mat")), simplify_cells=True)["SleepState"]
    for state, bouts in recording.states.groupby("state"):
        expected = scored["ints"][f"{state.upper()}state"]
        np.testing.assert_array_equal(
            bouts[["start_s", "stop_s"]], expected[expected[:, 1] > expected[:, 0]]
        )
    assert recording.states["state"].nunique() == 3
    assert noted(recording, "no spikes")


def test_cellexplorer_does_not_mix_sessions(shared, tmp_path):
    recording = read_session(folder := shared / "formats/cellexplorer")
    metrics = scipy.io.loadmat(next(folder.glob("*.cellinfo.mat")), simplify_cells=True)[
        "cell_metrics"
    ]
    np.testing.assert_equal(recording.spikes.trains(), list(metrics["spikes"]["times"]))
    units = recording.units[["unit", "type", "trough_to_peak_ms"]].to_numpy().tolist()
    assert units == [
        ["4", "interneuron", pytest.approx(0.26)],
        ["11", "interneuron", pytest.approx(0.29)],
    ]
    assert noted(recording, "another session, and not read: day26")
    for name in ("day26.session.mat", "day26.MergePoints.events.mat"):
        epochs = read_session(folder / name).epochs
        assert [epoch.kind for epoch in epochs] == ["run", "sleep", "run"]
        assert epochs[1].span.ravel() == pytest.approx([2003.4112, 10377.28635])


def test_the_noisy_channel_of_a_real_recording_is_left_out(shared):
    recording = read_session(shared / "recordings/ripples")
    assert recording.lfp.channels == (1, 2, 3, 4)
    assert noted(recording, "noisy: 0")


def test_the_shape_of_real_runs_is_recognised(shared, tmp_path):
    for name, shape in [("straight-track", "linear"), ("treadmill", "open")]:
        tables = [
            shared / "recordings" / name / f"{t}.csv" for t in ("spikes", "position", "epochs")
        ]
        assert (
            read_session(write_settings(tmp_path, data=list(map(str, tables)))).track.shape == shape
        )
