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
    defined = ~np.isnan(null)
    n = _count(defined)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.where(defined, null, 0).sum(axis=-1) / n
        sd = np.sqrt(np.where(defined, (null - mean[..., None]) ** 2, 0).sum(axis=-1) / (n - 1))
        return (np.asarray(observed) - mean) / np.where(sd > ROUNDING * np.abs(mean), sd, np.nan)


def _sides(observed: ArrayLike, null: ArrayLike) -> tuple[Any, Any, Any]:
    """How many shuffles are clearly below and above, and their number (NaN if no test exists)."""
    observed, null = np.asarray(observed, np.float64), np.asarray(null)
    slack = np.where(np.isfinite(observed), ROUNDING * np.abs(observed), 0.0)
    below = _count(null < (observed - slack)[..., None])
    above = _count(null > (observed + slack)[..., None])
    n = _count(~np.isnan(null))
    return below, above, np.where(np.isnan(observed) | (n == 0), np.nan, n)


def _count(mask: np.ndarray) -> Any:
    """Along the last axis. Most calls are for one event, and naming an axis slows those down."""
    return np.count_nonzero(mask, axis=-1 if mask.ndim > 1 else None)
