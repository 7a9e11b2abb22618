import numpy as np
import pytest

from replayflow.errors import InputError
from replayflow.readers import binary
from replayflow.readers.session import read_session
from replayflow.recording import lfp_cleaning
from tests.support.sessions import field_potential, noted, plain_session, whole_lfp


def read(folder, samples, rate_hz=1250, **settings):
    return plain_session().with_lfp(samples, rate_hz, **settings).read(folder)


def ripples(samples):
    """60 ms at 180 Hz every two seconds."""
    time_s = np.arange(samples) / 1250
    return np.sin(2 * np.pi * 180 * time_s) * np.exp(-0.5 * ((time_s % 2 - 1.05) / 0.015) ** 2)


FAULTS = {
    "zero": ("dead", lambda x, noise: 0 * x),
    "railed": ("dead", lambda x, noise: 0 * x + 32767),
    "missing": ("dead", lambda x, noise: x * np.nan),
    "faint": ("dead", lambda x, noise: x / 50),
    "dies halfway": ("dead", lambda x, noise: x * (np.arange(len(x)) < len(x) / 2)),
    "hiss": ("noisy", lambda x, noise: x + 150 * noise),
    "unplugged": ("noisy", lambda x, noise: 400 * noise),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("channels", [2, 4])
def test_a_faulty_channel_is_left_out_and_reported(tmp_path, fault, channels):
    samples = field_potential(80, channels) + 150 * ripples(100_000)[:, None]
    label, spoil = FAULTS[fault]
    samples[:, 1] = spoil(samples[:, 1], np.random.default_rng(1).normal(size=len(samples)))
    recording = read(tmp_path, samples)
    assert recording.lfp.channels == (0, 2, 3)[: channels - 1]
    assert recording.lfp.spans.tolist() == [[0, 80]]
    assert noted(recording, f"left out as {label}: 1.")


def test_the_cell_layer_is_chosen_though_spikes_raise_its_floor(tmp_path):
    samples = field_potential(80, 6).astype(float)
    samples[:, 4] += 800 * ripples(100_000) + np.random.default_rng(1).normal(0, 80, 100_000)
    samples[:, 2] += 150 * ripples(100_000)
    assert read(tmp_path, samples, max_channels=2).lfp.channels == (2, 4)
    assert read(tmp_path, samples, max_channels=2, channels=[5, 0, 1]).lfp.channels == (0, 1, 5)
    with pytest.raises(InputError, match="has channels 0 to 5, but not 6"):
        read(tmp_path, samples, channels=[6])


@pytest.mark.parametrize("piece", [1 << 19, 12_510])
def test_missing_and_flat_stretches_are_gaps_whatever_the_piece_size(tmp_path, monkeypatch, piece):
    monkeypatch.setattr(lfp_cleaning, "PIECE_SAMPLES", piece)
    monkeypatch.setattr(binary, "PIECE_VALUES", piece)
    samples = field_potential(80, 2) + 0.5
    samples[12_500:12_750], samples[50_000:62_500], samples[75_000, 1] = 0, np.nan, np.nan
    recording = read(tmp_path, samples)
    np.testing.assert_allclose(recording.lfp.spans, [[0, 10], [10.2, 40], [50, 60], [60.0008, 80]])
    np.testing.assert_array_equal(whole_lfp(recording), samples)
    assert noted(recording, "4 segments; 10.2 s")
    assert len(read_session(tmp_path, quick=True).lfp.spans) == 1


@pytest.mark.parametrize("rate_hz", [250, 1000, 1500, 4800])
def test_usual_rates_are_kept_as_they_are(tmp_path, rate_hz):
    samples = field_potential(80, 2, rate_hz)
    recording = read(tmp_path, samples, rate_hz)
    assert recording.lfp.rate_hz == rate_hz
    np.testing.assert_array_equal(whole_lfp(recording), samples)


def test_a_wide_band_signal_is_thinned_without_aliasing_or_delay(tmp_path):
    time_s = np.arange(30 * 20_000) / 20_000
    samples = np.sin(2 * np.pi * 200 * time_s) + np.sin(2 * np.pi * 1100 * time_s)
    samples[100_003:120_005] = np.nan
    lfp = read(tmp_path, samples.astype(np.float32), 20_000).lfp
    assert lfp.rate_hz == 1250
    for (first, last), start_s in zip(lfp.segment_samples, lfp.segment_start_s, strict=True):
        found = lfp.read(0, first, last)
        expected = np.sin(2 * np.pi * 200 * (start_s + np.arange(last - first) / 1250))
        assert np.isfinite(found).all()
        np.testing.assert_allclose(found[12:-12], expected[12:-12], atol=0.01)


def test_a_stream_shorter_than_the_epochs_is_noted(tmp_path):
    assert noted(read(tmp_path, field_potential(65, 1)), "15 s of epoch 'post' lie outside the LFP")


def test_lfp_without_signal_is_no_lfp_and_a_transposed_one_is_refused(tmp_path):
    recording = read(tmp_path, np.zeros((100_000, 2)))
    assert recording.lfp is None
    assert noted(recording, "no usable LFP")
    with pytest.raises(InputError, match="samples x channels"):
        read(tmp_path, field_potential(80, 2).T)
