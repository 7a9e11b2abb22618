import h5py
import numpy as np
import pytest

from replayflow.errors import InputError
from replayflow.readers.session import read_session
from tests.support.formats import add_lfp, add_position, new_nwb, save_nwb, write_nwb
from tests.support.sessions import epochs_of, noted, whole_lfp, write_settings


def tracked(plain, scale=0.01, locations=("CA1",), **series):
    nwb, position = new_nwb(locations), plain.tables["position"]
    add_position(nwb, data=position[["x", "y"]].to_numpy() * scale, rate=40.0, **series)
    return nwb


@pytest.mark.parametrize("per_second", [1, 1000])
def test_unnamed_epochs_get_their_kind_from_tracking_even_in_ms(plain, tmp_path, per_second):
    nwb = tracked(plain)
    for start, stop in plain.tables["epochs"][["start", "stop"]].to_numpy() * per_second:
        nwb.add_epoch(start, stop)
    recording = read_session(save_nwb(nwb, tmp_path / "a.nwb"))
    expected = [("epoch", "sleep", 0, 20), ("epoch-2", "run", 20, 60), ("epoch-3", "sleep", 60, 80)]
    assert epochs_of(recording) == expected
    assert noted(recording, "The track is linear and 100 cm long")


@pytest.mark.parametrize(
    ("scale", "unit", "conversion"),
    [(1, "cm", 100.0), (0.01, "cm", 100.0), (1, "meters", 0.01), (10, "millimeters", 1.0)],
)
def test_declared_units_are_followed_where_plausible(plain, tmp_path, scale, unit, conversion):
    nwb = tracked(plain, scale, unit=unit, conversion=conversion)
    nwb.add_epoch(20.0, 60.0, ["maze"])
    assert read_session(save_nwb(nwb, tmp_path / "a.nwb")).track.length_cm == pytest.approx(100)


def test_other_brain_areas_are_left_out_unless_asked_for(plain, tmp_path):
    nwb = tracked(plain, locations=["lCA1", "mPFC", "rCA1"])
    for electrode, train in enumerate(plain.trains().values()):
        nwb.add_unit(spike_times=train, electrodes=[electrode])
    add_lfp(nwb, plain.lfp, rate=1250.0)
    recording = read_session(save_nwb(nwb, tmp_path / "a.nwb"))
    assert (recording.units["unit"].tolist(), recording.lfp.channels) == (["0", "2"], (0, 2))
    assert read_session(write_settings(tmp_path, spikes={"regions": "pfc"})).spikes.totals() == [
        160
    ]
    with pytest.raises(InputError, match="it has: lCA1, mPFC, rCA1"):
        read_session(write_settings(tmp_path, spikes={"regions": "CA3"}))


def test_timestamped_chunked_lfp_is_cut_at_its_gaps(plain, tmp_path):
    from pynwb import H5DataIO

    nwb, time_s = new_nwb(["CA1"] * 3), np.arange(100_000) / 1250
    data = H5DataIO(plain.lfp, chunks=(4096, 2), compression="gzip")
    add_lfp(nwb, data, timestamps=5 + time_s + 7 * (time_s >= 30))
    recording = read_session(save_nwb(nwb, tmp_path / "a.nwb"))
    np.testing.assert_allclose(recording.lfp.spans, [[5, 35], [42, 92]])
    np.testing.assert_array_equal(whole_lfp(recording), plain.lfp)


def test_successive_position_series_join_and_one_can_be_chosen(plain, tmp_path):
    nwb, xy = new_nwb(), plain.tables["position"][["x", "y"]].to_numpy() / 100
    add_position(nwb, "b", "early", data=xy[800:1600], starting_time=20.0, rate=40.0)
    add_position(nwb, "a", "late", data=xy[1600:2400], starting_time=40.0, rate=40.0)
    position = read_session(save_nwb(nwb, tmp_path / "a.nwb")).position
    np.testing.assert_allclose(position.xy_cm, 100 * xy[800:2400])
    assert (
        read_session(write_settings(tmp_path, position={"series": "late"})).position.time_s[0] == 40
    )
    with pytest.raises(InputError, match="has no series 'lost'"):
        read_session(write_settings(tmp_path, position={"series": "lost"}))


@pytest.mark.parametrize("column", ["trial_type", "direction"])
def test_only_typed_trials_limit_the_analysis(plain, tmp_path, column):
    nwb = tracked(plain)
    nwb.add_epoch(20.0, 60.0, ["run"])
    nwb.add_trial_column(column, "label")
    nwb.add_trial(20.0, 30.0, **{column: "out"})
    recording = read_session(save_nwb(nwb, tmp_path / "a.nwb"))
    assert recording.task_time(recording.runs[0]).tolist() == [
        [20, 30 if column == "trial_type" else 60]
    ]


def test_a_small_file_that_declares_a_huge_array_is_refused(plain, tmp_path):
    with h5py.File(file := write_nwb(plain, tmp_path / "a.nwb"), "r+") as nwb:
        del nwb["units/spike_times"]
        nwb.create_dataset("units/spike_times", (10**12,), float, chunks=(1000,))
    with pytest.raises(InputError, match="the limit is 500,000,000"):
        read_session(file)
