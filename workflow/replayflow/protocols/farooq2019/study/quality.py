"""Behaviour and cluster quality across age groups."""

from contextlib import suppress
from itertools import combinations

import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.farooq2019.study import tables
from replayflow.protocols.farooq2019.study.ages import AgeTests, levels
from replayflow.protocols.farooq2019.study.animals import PLASTICITY
from replayflow.stats import samples
from replayflow.stats.outcome import Outcome

LAP_MEASURES = {
    "lap_distance_tracks": "distance per lap",
    "n_laps": "number of laps",
    "laps_per_min": "lap incidence",
}


def compare_laps(tests: AgeTests) -> None:
    runs = tables.first_runs(tests.study, "behaviour")
    for column, name in LAP_MEASURES.items():
        tests.across(name, runs, column, "animal")


def compare_head_sweeps(tests: AgeTests) -> None:
    for speed, rows in tables.first_runs(tests.study, "head_sweeps").groupby("max_speed_cm_s"):
        tests.across(f"head sweeps below {speed:g} cm/s", rows, "per_min", "animal")


def compare_amplitudes(tests: AgeTests) -> None:
    cells = _by_role(tests, "amplitude")
    cells["ratio"] = cells["PRE"] / cells["POST"]
    if (cells := cells.dropna(subset="ratio")).empty:
        raise Unavailable("no cell has spike amplitudes in both PRE and POST")
    tests.result.tables["amplitude_ratios"] = cells[["animal", "group", "ratio"]]
    tests.across("amplitude ratio", cells, "ratio", "cell")
    tests.within("amplitude ratio against 1", cells, "ratio", 1, "cell")


def compare_isolation(tests: AgeTests) -> None:
    cells, column = tables.first_days(tests.study, "cluster_quality"), "isolation_distance"
    tests.across("isolation distance", cells, column, "cell and epoch")
    for role, rows in cells.groupby("role"):
        what = f"{role} isolation distance with age"
        for table, unit, suffix in levels(rows, "cell"):
            tests.ledger.test(
                what + suffix, unit, samples.pearson, table["age_days"], table[column]
            )
    paired = _by_role(tests, column)
    for group, own in tests.groups(paired):
        what = f"isolation distance between epochs, {group}"
        for table, unit, suffix in levels(own, "cell"):
            tests.ledger.test(what + suffix, unit, _between_epochs, table)
    for name, verdict in _emergence(tests).items():
        rows = paired.assign(
            mean=paired[list(tables.ROLES)].mean(axis=1), has=paired["animal"].map(verdict)
        )
        for table, unit, suffix in levels(rows, "cell"):
            what = f"isolation distance with {name}{suffix}"
            tests.ledger.test(what, unit, samples.pearson, table["mean"], table["has"])


def _by_role(tests: AgeTests, column: str) -> pd.DataFrame:
    cells = tables.first_days(tests.study, "cluster_quality")
    wide = cells.groupby([*tables.SESSION, "unit", "role"])[column].mean().unstack()
    return wide.reindex(columns=list(tables.ROLES)).reset_index()


def _between_epochs(cells: pd.DataFrame) -> list[Outcome]:
    """Paired t-tests of each two epochs, with Bonferroni's correction."""
    found = {}
    for a, b in combinations(tables.ROLES, 2):
        with suppress(Unavailable):
            found[f"{a} vs {b}"] = samples.paired_t(cells[a], cells[b])
    return [
        Outcome("paired t-test, Bonferroni", o.n, o.statistic, min(1, len(found) * o.p_value), pair)
        for pair, o in found.items()
    ]


def _emergence(tests: AgeTests) -> dict[str, pd.Series]:
    """For each phenomenon that could be tested, 1 for the animals that have it and 0 for others."""
    known, found = tests.result.tables, {}
    with suppress(Unavailable):
        found["theta sequences"] = tables.first_runs(tests.study, "theta_sequences")
    if "animal_verdicts" in known:
        measure = known["animal_verdicts"]["measure"]
        for name, kept in (("preplay", "PRE"), ("plasticity", PLASTICITY)):
            found[name] = known["animal_verdicts"][measure == kept]
    return {
        name: rows.groupby("animal")["significant"].mean().astype(float)
        for name, rows in found.items()
    }
