"""A benchmark module defines `run()`, which yields a `Comparison` for each of its figures."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    work: str
    baseline: str
    fast_s: float
    baseline_s: float
    at_least: float
    aim: float | None = None
    difference: float = 0.0  # between the two results
    tolerance: float = 0.0
    note: str = ""

    @property
    def speed_up(self):
        return self.baseline_s / self.fast_s

    @property
    def verdict(self):
        if not self.difference <= self.tolerance:
            return "RESULTS DIFFER"
        if self.speed_up < self.at_least:
            return "TOO SLOW"
        return "aim met" if self.aim and self.speed_up >= self.aim else "met"


def timed(work, rounds=10, round_s=0.02):
    """CPU seconds for one call of `work`, and its result.

    The time is the best of `rounds`, each repeating the call for `round_s`. A first call is not
    timed, as it may compile or import.
    """
    result = work()
    means = []
    for _ in range(rounds):
        start, calls, elapsed = time.process_time(), 0, 0.0
        while elapsed < round_s:
            batch = max(calls, 1)  # reading the clock takes as long as the shortest calls
            for _ in range(batch):
                work()
            calls += batch
            elapsed = time.process_time() - start
        means.append(elapsed / calls)
    return min(means), result
