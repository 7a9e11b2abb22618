"""Tests of angles, in radians (Zar, Biostatistical Analysis, chapter 27)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from replayflow.stats.outcome import Outcome
from replayflow.stats.samples import finite


def rayleigh(angles_rad: ArrayLike) -> Outcome:
    """Against uniform angles, for a mode anywhere; the statistic is Rayleigh's z."""
    angles = finite(angles_rad, 3)
    n, resultant = len(angles), abs(np.exp(1j * angles).sum())
    p_value = np.exp(np.sqrt(1 + 4 * n + 4 * (n**2 - resultant**2)) - (1 + 2 * n))
    return Outcome("Rayleigh", n, resultant**2 / n, p_value)


def v_test(angles_rad: ArrayLike, expected_rad: float) -> Outcome:
    """Against uniform angles, for a mode at the expected one; the statistic is V."""
    angles = finite(angles_rad, 3)
    v = np.cos(angles - expected_rad).sum()
    return Outcome("V-test", len(angles), v, stats.norm.sf(v * np.sqrt(2 / len(angles))))
