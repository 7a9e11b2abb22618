"""Correlations that are compared, controlled for other measures, or pooled over sessions."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from replayflow.errors import Unavailable
from replayflow.stats.outcome import Outcome
from replayflow.stats.samples import complete_rows, pearson


def residuals(values: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """What a least-squares fit to `controls` (controls, rows) and a constant leaves of `values`."""
    design = np.column_stack([np.ones(len(values)), *controls])
    return values - design @ np.linalg.lstsq(design, values)[0]


def partial(x: ArrayLike, y: ArrayLike, *controls: ArrayLike) -> Outcome:
    """The correlation of x and y with the controls held constant; without any, Pearson's."""
    if not controls:
        return pearson(x, y)
    table = complete_rows(x, y, *controls, at_least=len(controls) + 3)
    left = [residuals(values, table[2:]) for values in table[:2]]
    if any(rest.std() <= 1e-9 * abs(all_).max() for rest, all_ in zip(left, table, strict=False)):
        raise Unavailable("nothing varies once the other measures are held constant")
    n, r = table.shape[1], np.corrcoef(left)[0, 1]
    freedom = n - 2 - np.linalg.matrix_rank(table[2:] - table[2:].mean(axis=1, keepdims=True))
    p_value = stats.beta.sf(r**2, 0.5, freedom / 2)
    return Outcome("partial correlation", n, r, p_value)


def fisher_z(x: ArrayLike, first: ArrayLike, second: ArrayLike) -> Outcome:
    """Whether x correlates differently with `first` and `second`, taken as independent samples."""
    x, first, second = complete_rows(x, first, second, at_least=4)
    r = np.clip([pearson(x, y).statistic for y in (first, second)], -1 + 1e-12, 1 - 1e-12)
    z = (np.arctanh(r[0]) - np.arctanh(r[1])) / np.sqrt(2 / (len(x) - 3))
    return Outcome("Fisher z-test", len(x), z, 2 * stats.norm.sf(abs(z)))


def pooled(x: np.ndarray, y: np.ndarray, cluster: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Pearson's r over all rows, with each `cluster` (from 0) counted `times` (n, clusters).

    With multinomial `times` this is a bootstrap over clusters, such as sessions.
    """
    known = np.isfinite(x) & np.isfinite(y)
    x, y, cluster = x[known], y[known], cluster[known]
    terms = (np.ones(len(x)), x, y, x * x, y * y, x * y)
    n, sx, sy, xx, yy, xy = (times @ np.bincount(cluster, t, times.shape[1]) for t in terms)
    with np.errstate(invalid="ignore", divide="ignore"):
        return (n * xy - sx * sy) / np.sqrt((n * xx - sx**2) * (n * yy - sy**2))


def bootstrap_t(estimate: float, draws: np.ndarray, n_clusters: int) -> Outcome:
    """An estimate against zero, with the standard error of a bootstrap over a few clusters.

    Percentiles of such a bootstrap are far too narrow, so the error is referred to Student's t.
    """
    error = np.nanstd(draws) * np.sqrt(n_clusters / (n_clusters - 1))
    if not error > 0:
        raise Unavailable("the values do not vary")
    p_value = 2 * stats.t.sf(abs(estimate) / error, n_clusters - 1)
    return Outcome("t-test with a bootstrap error", n_clusters, estimate, p_value)
