"""Each unit's firing rate at chosen moments."""

import numpy as np

from replayflow.recording.spikes import Spikes

_REACH_SD = 4


def gaussian_rates(spikes: Spikes, time_s: np.ndarray, sd_s: float) -> np.ndarray:
    """Spike trains convolved with a Gaussian, in Hz, shape (units, *time_s.shape).

    The kernel is summed at the times themselves, so no grid limits its precision. It ends at four
    SDs, beyond which a rate is exactly zero.
    """
    at_s = time_s.ravel()
    rates_hz = np.zeros((spikes.n_units, len(at_s)))
    for rate_hz, train in zip(rates_hz, spikes.trains(), strict=True):
        spike, last = np.searchsorted(train, [at_s - _REACH_SD * sd_s, at_s + _REACH_SD * sd_s])
        near = np.flatnonzero(spike < last)
        while len(near):
            rate_hz[near] += np.exp(-0.5 * ((train[spike[near]] - at_s[near]) / sd_s) ** 2)
            spike[near] += 1
            near = near[spike[near] < last[near]]
    return rates_hz.reshape(spikes.n_units, *time_s.shape) / (sd_s * np.sqrt(2 * np.pi))


def second_peak_share(curves: np.ndarray) -> np.ndarray:
    """The second-highest local maximum over the highest, of curves (units, bins) of rates.

    An end that is higher than its neighbour is a maximum. A curve of zeros gives NaN.
    """
    padded = np.pad(curves, ((0, 0), (1, 1)))
    is_peak = (curves > padded[:, :-2]) & (curves >= padded[:, 2:])
    second, first = np.sort(np.pad(curves * is_peak, ((0, 0), (1, 0))))[:, -2:].T
    return second / np.where(first > 0, first, np.nan)
