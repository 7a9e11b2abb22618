"""The trajectory test, which theta cycles and replay events take alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from replayflow.analysis import nulls
from replayflow.analysis.lines import LineSearch
from replayflow.analysis.score_slope import ScoreSlopeGrid
from replayflow.analysis.significance import p_value, z_score
from replayflow.protocols.common.matrices import matrix_rows
from replayflow.protocols.common.templates import Template
from replayflow.protocols.drieu2018.parameters import Parameters
from replayflow.protocols.drieu2018.session.templates import decoder_of
from replayflow.result import Array, Result

_line_search = cache(LineSearch.between_all_bins)


class Verdict(NamedTuple):
    row: dict[str, Any]
    cells: np.ndarray  # of the score-slope grid: the event's own, then each shuffle's


@dataclass(frozen=True)
class Scale:
    """What sets theta cycles and replay events apart."""

    step: float  # from one window to the next, in the unit of time of the slope
    max_slope: float
    forward_only: bool


class TrajectoryTest:
    """Takes spike counts (windows, cells). Slopes are positive in the direction of travel."""

    def __init__(self, template: Template, scale: Scale, parameters: Parameters) -> None:
        self._p, self._shuffles = parameters.trajectories, parameters.shuffles
        self._maps, self._direction, self._scale = template.maps, template.direction, scale
        self.decoder = decoder_of(template, scale.step, parameters.maps)
        self.grid = ScoreSlopeGrid(scale.max_slope, self._p.slope_bins, self._p.score_bins)
        band_bins = self._p.band_cm / self._maps.bin_cm
        self._lines = _line_search(self._maps.n_bins, band_bins, self._maps.track.closed)

    def admits(self, counts: np.ndarray) -> np.ndarray:
        """Whether events (..., windows, cells) have enough cells and windows with spikes."""
        n_cells, n_windows = (counts.any(axis=axis).sum(axis=-1) for axis in (-2, -1))
        return (n_cells >= self._p.min_cells) & (n_windows >= self._p.min_windows)

    def against_rotations(self, posterior: np.ndarray, rng: np.random.Generator) -> Verdict:
        """The paper's test."""
        shifts = nulls.rotations(rng, 1 + self._shuffles, len(posterior), self._maps.n_bins)
        shifts[0] = 0
        score, start, displacement = self._lines.best_of_rotations(posterior, shifts)
        travelled_cm = self._direction * self._maps.bin_cm * displacement + 0.0  # never -0
        slope = travelled_cm / ((len(posterior) - 1) * self._scale.step)
        counted = (slope > 0) | (not self._scale.forward_only)
        p = float(p_value(score[0], score[1:]))
        row = {
            "score": score[0],
            "normalised_score": float(z_score(score[0], score[1:])),
            "slope": slope[0],
            "line_start_cm": (start[0] + 0.5) * self._maps.bin_cm,
            "line_displacement_cm": displacement[0] * self._maps.bin_cm,
            "p_value": p,
            "significant": bool(p <= self._p.alpha and counted[0]),
            "shuffled_share": self._passing(score)[counted].sum() / len(score),
        }
        return Verdict(row, self.grid.cell_of(score, slope))

    def judge(
        self, counts: np.ndarray, rng: np.random.Generator, bin_s: np.ndarray | None = None
    ) -> Verdict:
        """The paper's test and, for what passes it, the strict one with identities permuted."""
        verdict = self.against_rotations(self.decoder.posterior(counts, bin_s), rng)
        strict = verdict.row["significant"]
        if strict:
            orders = nulls.permutations(rng, self._shuffles, counts.shape[1])
            null = [
                self._lines.scores_of_each(
                    self.decoder.posteriors_with_identities(counts, part, bin_s)
                )
                for part in np.array_split(orders, -(-len(orders) // 250))  # to stay in the cache
            ]
            strict = bool(p_value(verdict.row["score"], np.concatenate(null)) <= self._p.alpha)
        verdict.row["significant_strict"] = strict
        return verdict

    def control(
        self, counts: np.ndarray, rng: np.random.Generator, bin_s: np.ndarray | None = None
    ) -> dict[str, Any]:
        """Both tests with the spatial code destroyed, by giving each cell another's spikes."""
        return self.judge(rng.permutation(counts, axis=1), rng, bin_s).row

    def _passing(self, scores: np.ndarray) -> np.ndarray:
        """Which of an event's scores, its own and its shuffles', would pass against the rest."""
        as_high = len(scores) - np.searchsorted(np.sort(scores), scores)
        return as_high / len(scores) <= self._p.alpha


def add_score_slope(
    result: Result, grid: ScoreSlopeGrid, cells: np.ndarray, **labels: str
) -> np.ndarray:
    """Add the events' counts to `score_slope`, with their shuffles' mean and variance.

    Returns the shuffles' counts, (shuffles, slopes, scores).
    """
    counts = grid.counts(cells)
    null = {"null_mean": counts[1:].mean(axis=0), "null_variance": counts[1:].var(axis=0)}
    rows = matrix_rows(counts[0].astype(np.int32), **labels)
    result.append("score_slope", rows.assign(**{name: x.ravel() for name, x in null.items()}))
    return counts[1:]


def keep_null_counts(result: Result, found: Iterable[tuple[str, np.ndarray]]) -> None:
    """Each condition's counts for every shuffle, which the proportion ratio needs."""
    if pairs := list(found):
        conditions, counts = zip(*pairs, strict=True)
        result.tables["null_maps"] = pd.DataFrame({"condition": conditions})
        dims = ("null_maps", "shuffle", "slope_bin", "score_bin")
        result.arrays["null_counts"] = Array(dims, np.array(counts))
