import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from replayflow.analysis.smoothed_rates import gaussian_rates, second_peak_share
from replayflow.recording.spikes import Spikes


def test_rates_equal_a_convolution_in_steps_of_a_millisecond():
    steps = np.random.default_rng(0).choice(20_000, 60, replace=False)
    spikes = Spikes.from_trains([np.sort(steps) / 1000, np.empty(0)])
    expected = gaussian_filter1d(
        1000.0 * np.bincount(steps, minlength=20_000), 450, mode="constant"
    )
    at = np.arange(0, 20_000, 125).reshape(4, -1)
    found = gaussian_rates(spikes, at / 1000, 0.45)
    assert found[0] == pytest.approx(expected[at], abs=2e-3)
    assert not found[1].any()


def test_second_peaks_by_hand():
    curves = np.array([[0, 4, 1, 3, 0], [4, 3, 2, 1, 2], [1, 4, 4, 2, 1], [0, 0, 0, 0, 0]], float)
    assert second_peak_share(curves) == pytest.approx([0.75, 0.5, 0, np.nan], nan_ok=True)
