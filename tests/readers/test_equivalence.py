"""One simulated session gives the same results whichever format it is written in."""

import numpy as np
import pandas as pd
import pytest

from replayflow.readers.session import read_session
from tests.support import formats
from tests.support.decoding import held_out_error_cm
from tests.support.sessions import VIDEO_HZ, Plain, epochs_of, whole_lfp
from tests.support.simulated import epoch, place_session


@pytest.fixture(scope="module")
def session():
    """Cut down to what NeuroSuite can hold: numbered units, a spike clock and even video frames."""
    epochs = [epoch("pre", "sleep", 20), epoch("run", "run", 120), epoch("post", "sleep", 20)]
    simulated = place_session(epochs=epochs)
    spikes, position = simulated.tables["spikes"], simulated.tables["position"].dropna()
    number = pd.factorize(spikes["unit"])[0]
    names = [f"{n // 8 + 1}.{n % 8 + 2}" for n in number]
    frames_s = np.arange(int(position["time"].max() * VIDEO_HZ)) / VIDEO_HZ
    xy = {axis: np.interp(frames_s, position["time"], position[axis]).round(2) for axis in "xy"}
    tables = {
        "spikes": pd.DataFrame({"unit": names, "time": np.round(spikes["time"] * 20000) / 20000}),
        "position": pd.DataFrame({"time": frames_s, **xy}),
        "epochs": simulated.tables["epochs"][["name", "kind", "start", "stop"]].round(3),
    }
    return Plain(tables).with_lfp(simulated.lfp, simulated.description["lfp"]["rate_hz"])


@pytest.mark.parametrize("name", ["nwb", "neurosuite"])
def test_same_recording_and_decoding_as_from_tables(session, tmp_path, name):
    expected = session.read(tmp_path / "tables")
    write = {"nwb": formats.write_nwb, "neurosuite": formats.write_neurosuite}[name]
    found = read_session(write(session, tmp_path / {"nwb": "a.nwb"}.get(name, name)))
    assert epochs_of(found) == epochs_of(expected)
    pd.testing.assert_frame_equal(found.units, expected.units)
    np.testing.assert_equal(vars(found.spikes), vars(expected.spikes))
    np.testing.assert_array_equal(whole_lfp(found), whole_lfp(expected))
    np.testing.assert_array_equal(found.lfp.spans, expected.lfp.spans)
    for part in ("time_s", "xy_cm", "speed_cm_s", "linear_cm", "velocity_cm_s"):
        np.testing.assert_allclose(
            getattr(found.position, part), getattr(expected.position, part), atol=1e-6
        )
    assert held_out_error_cm(found) == pytest.approx(held_out_error_cm(expected))
    assert held_out_error_cm(found) < 8
