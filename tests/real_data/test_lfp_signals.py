"""CA1 LFP of a running rat (Frank lab), on which channel 0 is noisy."""

import numpy as np
import pytest

from replayflow import intervals
from replayflow.analysis import filters, ripples, spectra, states
from replayflow.recording.lfp import Lfp

RATE_HZ = 1500


@pytest.fixture(scope="module")
def samples(shared):
    return np.load(shared / "recordings/ripples/lfp.npy")


@pytest.fixture(scope="module")
def lfp(samples):
    return Lfp.from_array(samples, RATE_HZ)


def test_theta_peaks_at_8_hz(lfp):
    channel = spectra.best_theta_channel(lfp, (4, 10))
    assert channel != 0
    assert spectra.peak_frequency(lfp, channel, (4, 10)) == pytest.approx(8, abs=0.3)


@pytest.mark.parametrize("band", [(100, 250), (140, 250), (150, 250)])
@pytest.mark.parametrize("within", [[0, 916], [100, 160], [400, 600]])
def test_the_noisy_channel_is_passed_over(lfp, band, within):
    assert ripples.ripple_channels(lfp, band, within) == [1, 2, 3, 4]


@pytest.mark.parametrize("method", ["power", "windows", "corrected"])
def test_strong_ripples_are_found(lfp, strong_ripples, method):
    channels = ripples.ripple_channels(lfp, (100, 250))
    if method == "power":
        found = ripples.find_ripples(filters.power(lfp, channels, (140, 250)), peak_sd=3, edge_sd=3)
    elif method == "windows":
        rms = filters.moving_rms(
            lfp, ripples.best_ripple_channel(lfp, (100, 250)), (100, 250), 0.007
        )
        found = ripples.ripple_windows(rms, percentile=99, window_s=0.1)
    else:
        envelope = ripples.noise_corrected_envelope(lfp, channels, (100, 250), (300, 500))
        found = ripples.find_ripples(envelope, peak_sd=3, edge_sd=1, merge_gap_s=0.03)
    assert len(strong_ripples) >= 30
    assert intervals.total(intervals.from_table(found)) < 0.15 * 916
    assert intervals.overlaps(strong_ripples, intervals.from_table(found)).mean() >= 0.95


def test_the_ceiling_keeps_most_of_an_untracked_run_from_being_scored_as_sleep(lfp):
    channel = spectra.best_theta_channel(lfp, (4, 10))
    ratio = states.amplitude_ratio(
        lfp, channel, lfp.spans, theta_hz=(4, 10), delta_hz=(1, 3), sd_s=10
    )
    rule = {"below": ratio.mean_sd()[0], "min_still_s": 30, "max_break_s": 2}
    unguarded, guarded = (
        intervals.total(states.nrem_sleep(ratio, lfp.spans, ceiling=ceiling, **rule)) / 916
        for ceiling in (np.inf, 1.4)
    )
    assert unguarded > 0.3
    assert guarded < 0.05
