"""The kernels' formulas written plainly in NumPy, as oracles for tests and baselines for timing."""

import numpy as np


def posterior(rates_hz, counts, bin_s, prior=1.0, floor_hz=1e-12):
    """`rates_hz` may be a stack of maps, (..., cells, positions)."""
    visited = np.isfinite(rates_hz).all(axis=-2, keepdims=True)
    rates_hz = np.fmax(rates_hz, floor_hz)
    expected = np.reshape(bin_s, (-1, 1)) * rates_hz.sum(axis=-2, keepdims=True)
    log_p = np.where(visited, counts @ np.log(rates_hz) - expected + np.log(prior), -np.inf)
    p = np.exp(log_p - log_p.max(axis=-1, keepdims=True))
    return p / p.sum(axis=-1, keepdims=True) * counts.any(axis=1, keepdims=True)


def weighted_correlation(posterior):
    time, position = np.indices(posterior.shape)
    covariance = np.cov(time.ravel(), position.ravel(), aweights=posterior.ravel())
    return covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])


def rolled(rows, shifts):
    """Each row rolled forward by its own shift."""
    columns = (np.arange(rows.shape[1]) - shifts[:, None]) % rows.shape[1]
    return np.take_along_axis(rows, columns, axis=1)


class Lines:
    """Every line's score by one gather from the band-summed posterior."""

    def __init__(self, n_bins, n_positions, half_width, closed, slopes=None):
        whole_bins = np.arange(-n_positions, n_positions + 1)
        displacements = whole_bins if slopes is None else np.multiply(slopes, n_bins - 1)
        start, displacement = (a.ravel() for a in np.meshgrid(range(n_positions), displacements))
        if slopes is None and not closed:
            on_track = (start + displacement >= 0) & (start + displacement < n_positions)
            start, displacement = start[on_track], displacement[on_track]
        self.start, self.displacement = start, displacement

        travelled = np.round(np.arange(n_bins)[:, None] * displacement / (n_bins - 1), 9)
        path = start + np.trunc(travelled + np.copysign(0.5, travelled)).astype(int)
        reach = 0 if closed else half_width + 1
        centres = np.arange(-reach, n_positions + reach)
        column = path % n_positions if closed else np.clip(path + reach, 0, len(centres) - 1)
        self.entries = column + len(centres) * np.arange(n_bins)[:, None]
        distance = np.abs(np.arange(n_positions)[:, None] - centres)
        if closed:
            distance = np.minimum(distance, n_positions - distance)
        self.in_band = (distance <= half_width).astype(np.float32)

    def scores(self, posterior):
        bands = posterior.astype(np.float32) @ self.in_band
        return bands.take(self.entries).sum(axis=0) / posterior.any(axis=1).sum()
