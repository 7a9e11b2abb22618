"""The outcome of a statistical test, and the `statistics` table that collects them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, ParamSpec

import numpy as np

from replayflow.errors import Unavailable
from replayflow.result import Result

P = ParamSpec("P")


class Outcome(NamedTuple):
    test: str
    n: int
    statistic: float
    p_value: float
    detail: str = ""  # tells apart the rows of one comparison, such as "P15-16 vs adult"


@dataclass(frozen=True)
class Ledger:
    """Writes the tests behind one figure or panel into a result."""

    result: Result
    figure: str

    def test(
        self,
        comparison: str,
        unit_of_analysis: str,
        test: Callable[P, Outcome | Sequence[Outcome]],
        /,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> list[Outcome]:
        """Run `test` into `statistics`; if the data cannot support it, say why in `skipped`."""
        with self.result.attempt(f"{self.figure}: {comparison}"):
            found = test(*args, **kwargs)
            outcomes = [found] if isinstance(found, Outcome) else list(found)
            outcomes = [outcome for outcome in outcomes if np.isfinite(outcome.p_value)]
            if not outcomes:
                raise Unavailable("the test is undefined for these values")
            rows = [self._row(comparison, unit_of_analysis, outcome) for outcome in outcomes]
            self.result.append("statistics", rows)
            return outcomes
        return []

    def _row(self, comparison: str, unit_of_analysis: str, outcome: Outcome) -> dict[str, Any]:
        return {
            "figure": self.figure,
            "comparison": f"{comparison}: {outcome.detail}" if outcome.detail else comparison,
            "test": outcome.test,
            "unit_of_analysis": unit_of_analysis,
            "n": int(outcome.n),
            "statistic": float(outcome.statistic),
            "p_value": float(outcome.p_value),
        }
