"""Spike trains of a population, merged in order of time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replayflow import intervals


@dataclass(frozen=True)
class Spikes:
    """Spikes or calcium events. `unit` counts from 0 to `n_units`; a unit may be silent."""

    time_s: np.ndarray  # ascending
    unit: np.ndarray  # int32
    n_units: int

    @classmethod
    def from_trains(cls, trains: list[np.ndarray]) -> "Spikes":
        time_s = np.concatenate([np.empty(0), *trains])
        unit = np.repeat(np.arange(len(trains), dtype=np.int32), [len(t) for t in trains])
        order = np.argsort(time_s, kind="stable")
        return cls(time_s[order], unit[order], len(trains))

    def where(self, kept: np.ndarray | slice) -> "Spikes":
        return Spikes(self.time_s[kept], self.unit[kept], self.n_units)

    def between(self, start_s: float, stop_s: float) -> "Spikes":
        return self.where(slice(*np.searchsorted(self.time_s, [start_s, stop_s])))

    def during(self, spans: ArrayLike) -> "Spikes":
        return self.where(intervals.contains(spans, self.time_s))

    def of_units(self, units: np.ndarray) -> "Spikes":
        """Only these units, renumbered in the order given."""
        renumbered = np.full(self.n_units, -1, np.int32)
        renumbered[units] = np.arange(len(units))
        unit = renumbered[self.unit]
        return Spikes(self.time_s[unit >= 0], unit[unit >= 0], len(units))

    def totals(self) -> np.ndarray:
        """Number of spikes of each unit."""
        return np.bincount(self.unit, minlength=self.n_units)

    def trains(self) -> list[np.ndarray]:
        by_unit = self.time_s[np.argsort(self.unit, kind="stable")]
        return np.split(by_unit, np.cumsum(self.totals()))[:-1]

    def count(self, windows: np.ndarray) -> np.ndarray:
        """Spike counts of shape (windows, units). Windows may overlap, in any order."""
        first, last = np.searchsorted(self.time_s, intervals.as_intervals(windows)).T
        sizes = last - first
        window = np.repeat(np.arange(len(sizes)), sizes)
        spike = np.arange(sizes.sum()) + (last - np.cumsum(sizes))[window]
        counts = np.zeros(len(sizes) * self.n_units, np.int32)
        np.add.at(counts, window * self.n_units + self.unit[spike], np.int32(1))
        return counts.reshape(len(sizes), self.n_units)
