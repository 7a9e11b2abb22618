"""An observed score against its shuffles.

Shuffles lie along the last axis of `null`, and `observed` broadcasts against the other axes.
An undefined (NaN) score gives NaN; an undefined shuffle is left out.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

Tail = Literal["greater", "less", "two-sided"]

# Scores that are equal on paper differ by this share of their size after float32 rounding.
ROUNDING = 1e-6


def p_value(observed: ArrayLike, null: ArrayLike, tail: Tail = "greater") -> Any:
    """(1 + shuffles at least as extreme) / (1 + shuffles). Two-sided is twice the smaller tail."""
    below, above, n = _sides(observed, null)
    as_extreme = {"greater": n - below, "less": n - above, "two-sided": n - np.fmax(below, above)}
    p = (1 + as_extreme[tail]) / (1 + n)
    return np.minimum(2 * p, 1.0) if tail == "two-sided" else p


def percentile_rank(observed: ArrayLike, null: ArrayLike) -> Any:
    """Percentage (0 to 100) of shuffles below the score; a tie counts half."""
    below, above, n = _sides(observed, null)
    return 50 * (n + below - above) / n


def z_score(observed: ArrayLike, null: ArrayLike) -> Any:
    """Distance from the shuffles' mean in their sample SDs; NaN if they do not vary."""
    null = np.asarray(null, np.float64)
    n = np.count_nonzero(~np.isnan(null), axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(null, axis=-1) / n
        sd = np.sqrt(np.nansum((null - mean[..., None]) ** 2, axis=-1) / (n - 1))
        return (np.asarray(observed) - mean) / np.where(sd > ROUNDING * np.abs(mean), sd, np.nan)


def _sides(observed: ArrayLike, null: ArrayLike) -> tuple[Any, Any, Any]:
    """How many shuffles are clearly below and above, and their number (NaN if no test exists)."""
    observed, null = np.asarray(observed, np.float64), np.asarray(null)
    slack = np.where(np.isfinite(observed), ROUNDING * np.abs(observed), 0.0)
    below = np.count_nonzero(null < (observed - slack)[..., None], axis=-1)
    above = np.count_nonzero(null > (observed + slack)[..., None], axis=-1)
    n = np.count_nonzero(~np.isnan(null), axis=-1)
    return below, above, np.where(np.isnan(observed) | (n == 0), np.nan, n)
