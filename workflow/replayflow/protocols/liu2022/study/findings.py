"""The paper's claims, as tests on a study. As published, a claim must hold in every task."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.findings import Claim, Observed, judge, per_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.liu2022.labels import TASKS, TIMESCALES
from replayflow.protocols.liu2022.parameters import Statistics
from replayflow.protocols.liu2022.study.ranks import against_surrogate, both_timescales, taus
from replayflow.result import Result
from replayflow.stats import samples
from replayflow.stats.bootstrap import Effect, mean_effect
from replayflow.stats.outcome import format_p


def judge_claims(study: Study, pooled: Result, p: Statistics) -> pd.DataFrame:
    claims = {}
    for timescale, span in (("trial", "seconds"), ("session", "minutes")):
        claims[f"cells_consistent_over_{span}"] = Claim(
            partial(_cells, pooled, timescale, p),
            partial(_excess, pooled, "cell_ranks", timescale, "consistency_rank - control_rank"),
            "consistency rank minus that of relabelled cells",
        )
        claims[f"population_consistent_over_{span}"] = Claim(
            partial(_population, pooled, timescale, p),
            partial(_excess, pooled, "consistency", timescale, "diagonal_index - control_index"),
            "diagonal index minus that of relabelled cells",
        )
    claims["timescales_unrelated"] = Claim(
        partial(_unrelated, pooled, p),
        partial(_negligible, pooled, p),
        f"{p.negligible_tau:g} minus the size of Kendall's tau",
    )
    return judge(study, claims)


def _rows(pooled: Result, name: str, timescale: str) -> pd.DataFrame:
    table = pooled.tables.get(name, pd.DataFrame())
    if table.empty or timescale not in set(table["timescale"]):
        raise Unavailable(f"no animal can be compared {TIMESCALES[timescale]}")
    return table[table["timescale"] == timescale]


def _in_all_tasks(found: Iterable[tuple[str, str, bool]]) -> Observed:
    tasks, texts, verdicts = zip(*found, strict=True)
    parts = (f"{TASKS[task]}: {text}" for task, text in zip(tasks, texts, strict=True))
    return Observed("; ".join(parts), all(verdicts))


def _cells(pooled: Result, timescale: str, p: Statistics, _: Study) -> Observed:
    found = []
    for task, cells in _rows(pooled, "cell_ranks", timescale).groupby("task", sort=False):
        test = against_surrogate(cells, "shuffled_rank")
        data, shuffled = cells[["consistency_rank", "shuffled_rank"]].mean()
        text = (
            f"mean rank {data:.3f}, shuffled {shuffled:.3f}, {format_p(test.p_value)}, n = {test.n}"
        )
        found.append((task, text, data > shuffled and test.p_value < p.alpha))
    return _in_all_tasks(found)


def _population(pooled: Result, timescale: str, p: Statistics, _: Study) -> Observed:
    return _in_all_tasks(
        (
            row.task,
            f"index {row.diagonal_index:.3f}, {format_p(row.p_value)}, "
            f"strict {format_p(row.p_value_strict)}",
            row.p_value < p.alpha,
        )
        for row in _rows(pooled, "task_consistency", timescale).itertuples()
    )


def _excess(
    pooled: Result, name: str, timescale: str, formula: str, _: Study, rng: np.random.Generator
) -> Effect:
    rows = _rows(pooled, name, timescale).eval(f"excess = {formula}")
    return mean_effect(list(per_animal(rows, "excess").values()), rng)


def _linearity(pooled: Result) -> pd.DataFrame:
    cells = pd.concat([_rows(pooled, "cell_ranks", timescale) for timescale in TIMESCALES])
    wide = both_timescales(cells, "linearity_rank")
    if wide.empty:
        raise Unavailable("no cell has a rank at both timescales")
    return wide.merge(cells[["animal", "task"]].drop_duplicates())


def _unrelated(pooled: Result, p: Statistics, _: Study) -> Observed:
    found = []
    for task, cells in _linearity(pooled).groupby("task", sort=False):
        test = samples.kendall(cells["trial"], cells["session"])
        text = f"tau = {test.statistic:.3f}, {format_p(test.p_value)}, n = {test.n}"
        found.append((task, text, test.p_value >= p.alpha))
    return _in_all_tasks(found)


def _negligible(pooled: Result, p: Statistics, _: Study, rng: np.random.Generator) -> Effect:
    """An absent correlation is shown by a small one, not by a test that finds none."""
    return mean_effect([[p.negligible_tau - abs(tau)] for tau in taus(_linearity(pooled))], rng)
