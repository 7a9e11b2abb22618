"""Lines and points: cumulative distributions, means with their error, scatter with its fit."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from replayflow.plotting import theme
from replayflow.plotting.page import Panel


def cumulative(panel: Panel, ax: Axes, values: ArrayLike, label: str, **style: Any) -> None:
    """The cumulative distribution of the defined values, at 500 quantiles at most."""
    sample = np.sort(np.asarray(values, float))
    sample = sample[np.isfinite(sample)]
    if len(sample):
        kept = np.unique(np.linspace(0, len(sample) - 1, 500).round().astype(int))
        x, share = np.r_[sample[0], sample[kept]], np.r_[0, kept + 1] / len(sample)
        ax.step(x, share, where="post", label=label, **style)
        panel.show(pd.DataFrame({"x": x, "y": share}), facet=ax.get_title(), series=label)


def mean_curve(
    panel: Panel, ax: Axes, table: pd.DataFrame, x: str, y: str, label: str, colour: Any
) -> None:
    """The mean of `y` at each `x`, with a band of one standard error."""
    found = table.groupby(x)[y].agg(["mean", "sem"])
    ax.plot(found.index, found["mean"], color=colour, label=label or None)
    low, high = found["mean"] - found["sem"], found["mean"] + found["sem"]
    ax.fill_between(found.index, low, high, color=colour, alpha=0.25, linewidth=0)
    values = found.rename_axis("x").reset_index().rename(columns={"mean": "y"})
    panel.show(values, facet=ax.get_title(), series=label)


def scatter_with_fit(
    panel: Panel, ax: Axes, table: pd.DataFrame, x: str, y: str, colour: Any = theme.BLUE
) -> None:
    """The rows in which both values are defined, and their least-squares line."""
    table = table[np.isfinite(table[[x, y]].astype(float)).all(axis=1)]
    many = len(table) > 300
    size, alpha = (2, 0.4) if many else (10, 0.9)
    ax.scatter(table[x], table[y], s=size, color=colour, alpha=alpha, lw=0, rasterized=many)
    if len(table) > 2 and table[x].nunique() > 1:
        ends = np.array([table[x].min(), table[x].max()])
        ax.plot(ends, np.polyval(np.polyfit(table[x], table[y], 1), ends), color=theme.INK, lw=0.8)
    columns = [name for name in dict.fromkeys(("animal", "session", x, y)) if name in table]
    panel.show(table[columns], facet=ax.get_title())
