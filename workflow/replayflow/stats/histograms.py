"""Where along their axis two distributions differ."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from replayflow.stats.samples import finite


def counts_around_zero(values: ArrayLike, reach: float, n_bins: int) -> np.ndarray:
    """Counts in equal bins from minus to plus `reach`. The outer bins take the rest."""
    return np.histogram(np.clip(finite(values), -reach, reach), n_bins, (-reach, reach))[0]


def local_differences(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For each bin of two histograms, the p that it holds the same share of both.

    Fisher's exact test, as twice the smaller tail, times Bonferroni's factor for the bins.
    """
    drawn = stats.hypergeom(first.sum() + second.sum(), first + second, first.sum())
    tail = np.minimum(drawn.cdf(first), drawn.sf(first - 1))
    return np.minimum(2 * len(first) * tail, 1)
