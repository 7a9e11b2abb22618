"""Panels that several of this paper's figures share."""

import pandas as pd

from replayflow.plotting.bars import bars
from replayflow.plotting.images import p_value_bar, p_value_grid
from replayflow.plotting.page import Panel
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.common.matrices import matrix_from
from replayflow.protocols.farooq2019.parameters import Parameters

ROLES = ("PRE", "awake", "POST")
BARS = "Mean and SEM; dots are animals."


def present(study: Study, table: pd.DataFrame) -> list[str]:
    """The study's groups that have rows in a table."""
    return [group for group in study.groups if group in set(table["group"])]


def count_animals(study: Study, table: pd.DataFrame) -> str:
    animals = table.groupby("group")["animal"].nunique()[present(study, table)]
    if animals.nunique() > 1:
        return f"n = {', '.join(map(str, animals))} animals."
    plural, each = "s" * int(animals.max() > 1), " per group" * (len(animals) > 1)
    return f"n = {animals.max()} animal{plural}{each}."


def share_bars(
    panel: Panel,
    study: Study,
    shares: pd.DataFrame,
    chance: float,
    tested: tuple[str, str],
    column: str = "share",
    marks: dict[str, str] | None = None,
) -> None:
    """Shares by group and role. `tested`: the figure and `{role}` comparison of the stars."""
    figure, comparison = tested
    bars(
        panel,
        shares,
        column,
        study.groups,
        "Frames (%)",
        hue="role",
        hue_order=ROLES,
        marks={"control": "control_share", "strict": "strict_share"} if marks is None else marks,
        reference=chance,
        p_value=lambda group, role: panel.p_value(
            figure, f"{comparison.format(role=role)}, {group}"
        ),
        percent=True,
    )
    panel.remark(f"{BARS} {count_animals(study, shares)}")
    panel.remark("Stars: two-sided t-test against chance (dotted) over animals and directions.")


def plasticity_grids(
    panel: Panel, study: Study, parameters: Parameters, jump: str, source: str
) -> None:
    p, grids = parameters.statistics, study.table("plasticity_grids")
    grids = grids[(grids["jump"] == jump) & (grids["source"] == source)]
    x = ["all", *(f"{value:g}" for value in p.score_thresholds)]
    y = [f"{value:g}" for value in p.jump_thresholds]
    for group, ax in panel.facets(present(study, grids)).items():
        rows = grids[grids["group"] == group]
        drawn = p_value_grid(panel, ax, matrix_from(rows), x, y)
        held = rows[rows["corrected"] < p.alpha]
        ax.plot(held["x_bin"], held["y_bin"], "o", color="white", markersize=1.5, markeredgewidth=0)
    limit = "Median jump (tracks)" if jump == "median_jump" else "Normalised max. jump"
    panel.label("Min. sequence score", limit)
    p_value_bar(panel, drawn)
    panel.remark(
        "One-sided z-tests of the shares of frames, POST above PRE. White dots: "
        f"p < {p.alpha:g} after correction for the whole grid."
    )
