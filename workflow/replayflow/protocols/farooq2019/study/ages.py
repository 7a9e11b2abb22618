"""The paper's tests of one measure across and within age groups."""

from dataclasses import dataclass

import pandas as pd

from replayflow.protocols.farooq2019.parameters import Statistics
from replayflow.protocols.farooq2019.study.tables import by_animal
from replayflow.stats import samples
from replayflow.stats.groups import omnibus, split_by
from replayflow.stats.outcome import Ledger


@dataclass(frozen=True)
class AgeTests:
    """Each test runs on the paper's unit and, where that is not the animal, on animals too."""

    ledger: Ledger
    groups: list[str]
    p: Statistics

    def across(self, what: str, table: pd.DataFrame, column: str, unit: str) -> None:
        """The omnibus test with its pairs, and the correlation with age in days among pups."""
        for rows, level, suffix in _levels(table, unit):
            groups = split_by(rows, "group", column, self.groups)
            name = f"{what} by age group{suffix}"
            self.ledger.test(name, level, omnibus, groups, self.p.normality_alpha)
            name = f"{what} with age{suffix}"
            self.ledger.test(name, level, samples.pearson, rows["age_days"], rows[column])

    def within(
        self, what: str, table: pd.DataFrame, column: str, against: float | str, unit: str
    ) -> None:
        """In each group, a t-test against a number, or a paired one against another column."""
        for rows, level, suffix in _levels(table, unit):
            for group in (name for name in self.groups if name in set(rows["group"])):
                own, name = rows[rows["group"] == group], f"{what}, {group}{suffix}"
                if isinstance(against, str):
                    self.ledger.test(name, level, samples.paired_t, own[column], own[against])
                else:
                    self.ledger.test(name, level, samples.t_against, own[column], against)


def _levels(table: pd.DataFrame, unit: str) -> list[tuple[pd.DataFrame, str, str]]:
    if unit == "animal":
        return [(by_animal(table), unit, "")]
    return [(table, unit, ""), (by_animal(table), "animal", " (animals)")]
