"""Distributions of slopes, with bands where two conditions differ."""

from itertools import combinations

from replayflow.errors import Unavailable
from replayflow.plotting import theme
from replayflow.plotting.page import Panel
from replayflow.protocols.drieu2018.figures.compared import Compared
from replayflow.protocols.drieu2018.figures.panels import colours_of
from replayflow.protocols.drieu2018.study import views

_MAX_BANDED = 4


def slope_distributions(panel: Panel, compared: Compared, label: str) -> None:
    study, ax = compared.study, panel.ax
    bins = study.table("slope_bins")
    bins = views.require(bins[bins["figure"] == compared.figure], "no sequence is significant")
    order = views.present(study, bins)
    colours = colours_of(study, order)
    for name in order:
        own = bins[bins["condition"] == name]
        edges = [*own["low"], own["high"].iloc[-1]]
        ax.stairs(100 * own["share"], edges, color=colours[name], label=name, lw=1, baseline=None)
    panel.show(bins[["condition", "low", "high", "share"]])
    ax.axvline(0, color=theme.GREY, linestyle=":", linewidth=0.8, zorder=0)
    ax.set(xlabel=label, ylabel="Share (%)")
    ax.locator_params(nbins=5)
    panel.legend()
    panel.remark(f"n = {bins['count'].sum()}.")
    compared.state_pairs(panel, "distribution of slopes", order)
    if 1 < len(order) <= _MAX_BANDED:
        _bands(panel, compared, order, 100 * bins["share"].max())
    ax.set_ylim(bottom=0)


def _bands(panel: Panel, compared: Compared, order: list[str], top: float) -> None:
    try:
        bands = compared.study.table("slope_bands")
    except Unavailable:
        return
    bands, colours = bands[bands["figure"] == compared.figure], colours_of(compared.study, order)
    for row, (first, second) in enumerate(combinations(order, 2)):
        own = bands[(bands["condition"] == first) & (bands["other"] == second)]
        height = top * (1.1 + 0.07 * (len(order) * (len(order) - 1) // 2 - 1 - row))
        panel.ax.axhline(height, color="0.9", linewidth=2.5, zorder=0)
        shades = [colours[name] for name in own["higher"]]
        panel.ax.hlines([height] * len(own), own["low"], own["high"], shades, linewidth=2.5)
        panel.show(own[["condition", "other", "low", "high", "higher", "p_value"]])
    panel.remark("Bands, a row per pair: bins that differ, in the colour of the higher.")
