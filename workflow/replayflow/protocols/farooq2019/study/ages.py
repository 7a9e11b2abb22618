"""The paper's tests of one measure across and within age groups."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from replayflow.errors import Unavailable
from replayflow.protocols.common.groups import by_animal
from replayflow.protocols.common.inputs import Study
from replayflow.protocols.farooq2019.parameters import Parameters, Statistics
from replayflow.result import Result
from replayflow.stats import samples
from replayflow.stats.groups import omnibus, split_by
from replayflow.stats.outcome import Ledger

# The paper's usual sample: it treats the two directions of an animal as independent.
DIRECTION = "animal and direction"


@dataclass(frozen=True)
class AgeTests:
    """Each test runs on the paper's unit and, where that is not the animal, on animals too."""

    study: Study
    parameters: Parameters
    result: Result
    figure: str = ""

    @property
    def p(self) -> Statistics:
        return self.parameters.statistics

    @property
    def ledger(self) -> Ledger:
        return Ledger(self.result, self.figure)

    def of(self, figure: str) -> "AgeTests":
        return replace(self, figure=figure)

    def groups(self, table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """The rows of each group that has any, youngest first."""
        found = dict(list(table.groupby("group")))
        return ((name, found[name]) for name in self.study.groups if name in found)

    def across(self, what: str, table: pd.DataFrame, column: str, unit: str) -> None:
        """The omnibus test with its pairs, and the correlation with age in days among pups."""
        for rows, level, suffix in levels(table, unit):
            groups = split_by(rows, "group", column, self.study.groups)
            name = f"{what} by age group{suffix}"
            self.ledger.test(name, level, omnibus, groups, self.p.normality_alpha)
            name = f"{what} with age{suffix}"
            self.ledger.test(name, level, samples.pearson, rows["age_days"], rows[column])

    def within(
        self,
        what: str,
        table: pd.DataFrame,
        column: str,
        against: float | str,
        unit: str,
        alternative: str = "two-sided",
    ) -> None:
        """In each group, a t-test against a number, or a paired one against another column."""
        for rows, level, suffix in levels(table, unit):
            for group, own in self.groups(rows):
                name, values = f"{what}, {group}{suffix}", own[column]
                if isinstance(against, str):
                    self.ledger.test(
                        name, level, samples.paired_t, values, own[against], alternative
                    )
                else:
                    self.ledger.test(name, level, samples.t_against, values, against, alternative)

    def between_days(self, what: str, table: pd.DataFrame, column: str, unit: str) -> None:
        """In each group, animals on their second day against those on their first."""
        second, first = (levels(table[table["day"] == day], unit) for day in (2, 1))
        if second[0][0].empty:
            raise Unavailable("no animal has a second day")
        for (rows, level, suffix), (naive, *_) in zip(second, first, strict=True):
            for group, own in self.groups(rows):
                name, others = (
                    f"{what}, day 2 against day 1, {group}{suffix}",
                    naive["group"] == group,
                )
                self.ledger.test(
                    name, level, samples.two_sample_t, own[column], naive[others][column]
                )

    def correlation(self, what: str, table: pd.DataFrame, x: str, y: str, unit: str) -> None:
        """Pearson's correlation over all rows, and a t-test of the animals' own correlations."""
        self.ledger.test(what, unit, samples.pearson, table[x], table[y])
        each = []
        for _, own in table.groupby("animal"):
            with suppress(Unavailable):
                each.append(samples.pearson(own[x], own[y]).statistic)
        self.ledger.test(f"{what} (animals)", "animal", samples.t_against, np.array(each), 0)


def levels(table: pd.DataFrame, unit: str) -> list[tuple[pd.DataFrame, str, str]]:
    """The rows, unit of analysis and suffix of a test, and of that over animals beside it."""
    if unit == "animal":
        return [(by_animal(table), unit, "")]
    return [(table, unit, ""), (by_animal(table), "animal", " (animals)")]
