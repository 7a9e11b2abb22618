"""Pairwise bias straight from its definition."""

import numpy as np


def bias(time_s, unit, n_units):
    """(units, units); NaN for a pair that is not wholly there."""
    member = np.eye(n_units)[unit]
    before = member.T @ np.less.outer(time_s, time_s) @ member
    pairs = np.outer(member.sum(axis=0), member.sum(axis=0))
    return (before - before.T) / np.where(pairs > 0, pairs, np.nan)


def correlation(first, second, min_common=3):
    common = ~np.isnan(first + second)
    a, b = first[common], second[common]
    if common.diagonal().sum() < min_common or not a.any() or not b.any():
        return np.nan
    return a @ b / np.sqrt((a @ a) * (b @ b))


def random_sequences(rng, n, n_units, n_spikes, burst=1):
    """Spike times and units of sequences that start at whole seconds, and their spans."""
    onset_s = np.arange(n)[:, None] + rng.uniform(0.1, 0.3, (n, n_spikes))
    time_s = (onset_s[..., None] + 0.001 * np.arange(burst)).ravel()
    unit = np.repeat(rng.integers(n_units, size=n * n_spikes, dtype=np.int32), burst)
    order = np.argsort(time_s)
    return time_s[order], unit[order], np.arange(n)[:, None] + np.array([0.0, 0.5])
