"""Measures of every pair of cells, in the order of `np.triu_indices(cells, 1)`."""

import numpy as np


def pair_correlations(values: np.ndarray) -> np.ndarray:
    """Pearson's r between the columns of (samples, cells); NaN where one does not vary."""
    pairs = np.triu_indices(values.shape[1], 1)
    if len(values) < 2:
        return np.full(len(pairs[0]), np.nan)
    centred = values - values.mean(axis=0)
    centred /= np.where(np.ptp(values, axis=0) > 0, np.linalg.norm(centred, axis=0), np.nan)
    return (centred.T @ centred)[pairs]


def cofiring(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From counts (windows, cells): the windows in which both fire, and their spikes in those."""
    pairs, fired = np.triu_indices(counts.shape[1], 1), (counts > 0).astype(float)
    spikes = counts.T @ fired
    return (fired.T @ fired)[pairs].astype(int), (spikes + spikes.T)[pairs].astype(int)


def step_threshold(x: np.ndarray, y: np.ndarray) -> float:
    """The x from which a single upward step fits y best by least squares; NaN if none rises."""
    known = np.isfinite(x) & np.isfinite(y)
    levels, level, sizes = np.unique(x[known], return_inverse=True, return_counts=True)
    if len(levels) < 2:
        return np.nan
    below = np.cumsum(sizes)[:-1]
    deficit = -np.cumsum(np.bincount(level, y[known] - y[known].mean()))[:-1]
    rise = deficit / np.sqrt(below * (known.sum() - below))  # its square is the variance explained
    return float(levels[rise.argmax() + 1]) if rise.max() > 0 else np.nan
