"""Panels that several of this paper's figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from replayflow.plotting import theme
from replayflow.plotting.images import colour_bar, image
from replayflow.plotting.page import Panel
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.matrices import matrix_from
from replayflow.protocols.drieu2018.names import BASELINE, sleep_after
from replayflow.protocols.drieu2018.study import views

MAX_FACETS = 6
MEDIANS = "Median and bootstrap SE; dots are animals."
MEANS = "Mean and SEM; dots are animals."
STARS = (
    "Stars over a bar: signed-rank test against zero. Brackets join conditions that differ, "
    "after Bonferroni's correction unless they are proportions: "
    "* p < 0.05, ** p < 0.01, *** p < 0.001."
)
LEGEND = (
    f"{STARS} Control: the same test with the cells permuted. "
    "Strict: what also passes a cell-identity shuffle."
)
THETA_LEGEND = (
    f"{STARS} Control: the same test with each cycle's phase bins in random order. "
    "Strict: what also passes shuffles of the phase bins and of cell identities."
)


def colours_of(study: Study, names: Sequence[str]) -> dict[str, Any]:
    """A condition has one colour everywhere, which the sleep after it shares."""
    known = theme.colours(views.conditions(study))
    known = {BASELINE: theme.GREY} | {sleep_after(c): known[c] for c in known} | known
    return {name: known.get(name, theme.SKY) for name in names}


def facets(panel: Panel, names: Sequence[str], **options: Any) -> dict[str, Axes]:
    """One row of facets, which says so if it cannot hold them all."""
    if len(names) > MAX_FACETS:
        panel.remark(f"The first {MAX_FACETS} of {len(names)} are shown.")
    axes = panel.facets(names[:MAX_FACETS], **options)
    for ax in axes.values():
        ax.locator_params(nbins=4)
    return axes


def score_slope_maps(
    panel: Panel, study: Study, analysis: str, max_slope: float, label: str, column: str = "z"
) -> None:
    maps = views.of_analysis(study, "score_slope_maps", analysis)
    limit = max(2.0, float(np.nanpercentile(maps["z"].abs(), 98)))
    low, high = (-limit, limit) if column == "z" else (0, 1)
    for name, ax in facets(panel, views.present(study, maps)).items():
        matrix = matrix_from(maps[maps["condition"] == name], column)
        ax.set_facecolor("0.85")
        drawn = image(
            panel,
            ax,
            matrix,
            (-max_slope, max_slope),
            (0, 1),
            cmap=theme.DIVERGING,
            vmin=low,
            vmax=high,
        )
        ax.set_xticks(np.array([-2, 0, 2]) * max_slope / 3)
    panel.label(label, "Trajectory score")
    colour_bar(panel, drawn, "z-proportion" if column == "z" else "Proportion ratio")
    panel.remark(f"Against column rotations; grey where neither occurs. n = {maps['value'].sum()}.")


def by_peak(posterior: np.ndarray) -> np.ndarray:
    """Each window of a posterior scaled to its own peak."""
    return posterior / np.maximum(posterior.max(axis=1, keepdims=True), np.finfo(float).tiny)


def mark_rows(ax: Axes, x: np.ndarray) -> None:
    """One dot in each row of an image whose rows count from 1."""
    ax.set_autoscale_on(False)
    ax.plot(x, 1 + np.arange(len(x)), ".", color=theme.INK, markersize=1.5, markeredgewidth=0)
