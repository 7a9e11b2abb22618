"""The tests of one frame against one template: is it a trajectory, or a single location?"""

from typing import Any

import numpy as np

from replayflow.analysis import nulls
from replayflow.analysis.correlation import shuffled_correlations, weighted_correlation
from replayflow.analysis.decoding import Decoder, event_windows
from replayflow.analysis.jumps import jump_distances
from replayflow.analysis.lines import LineSearch
from replayflow.analysis.significance import p_value, percentile_rank, z_score
from replayflow.protocols.common.templates import Template
from replayflow.protocols.farooq2019.parameters import Parameters
from replayflow.recording.spikes import Spikes


class FrameTest:
    """Data, control and surrogates all pass through `judge`, as spike counts (bins, cells)."""

    def __init__(self, template: Template, spikes: Spikes, parameters: Parameters) -> None:
        self.template, self._maps = template, template.maps
        self._p, self._shuffles = parameters.sequences, parameters.shuffles
        self._spikes = spikes.of_units(template.cells)
        self.decoder = Decoder(self._maps.rates_hz, self._p.bin_s, None, parameters.maps.floor_hz)
        band_bins = round(self._p.line_band_cm / self._maps.bin_cm)
        self._lines = LineSearch.between_all_bins(
            self._maps.n_bins, band_bins, self._maps.track.closed
        )

    def counts(self, start_s: float, stop_s: float) -> np.ndarray:
        return self._spikes.count(event_windows(start_s, stop_s, self._p.bin_s))

    def cells_in(self, frames: np.ndarray) -> np.ndarray:
        """How many of the template's cells fire in each interval."""
        return np.count_nonzero(self._spikes.count(frames), axis=1)

    def judge(self, counts: np.ndarray, rng: np.random.Generator) -> dict[str, Any]:
        posterior = self.decoder.posterior(counts)
        line = self._lines.best(posterior)
        extent = abs(line.displacement) / self._maps.n_bins
        row = self._against_time_shuffles(posterior, rng) | {
            "n_bins": len(counts),
            "line_score": line.score,
            "line_start_cm": (line.start + 0.5) * self._maps.bin_cm,
            "line_displacement_cm": line.displacement * self._maps.bin_cm,
            "extent": extent,
            "stationary_p_value": np.nan,
            "identity_p_value": np.nan,
            "kind": "none",
        }
        # The costly nulls run only where their outcome can change the verdict.
        if extent > self._p.min_trajectory_extent and row["p_value"] <= self._p.alpha:
            null = weighted_correlation(self._with_identities_permuted(counts, rng))
            row |= {"kind": "trajectory", "identity_p_value": p_value(abs(row["score"]), abs(null))}
        elif extent < self._p.max_stationary_extent:
            shifts = nulls.rotations(rng, self._shuffles, len(counts), self._maps.n_bins)
            null = self._lines.best_of_rotations(posterior, shifts).score
            row["stationary_p_value"] = p_value(line.score, null)
            if row["stationary_p_value"] <= self._p.alpha:
                null = self._lines.best_of_each(self._with_identities_permuted(counts, rng)).score
                row |= {"kind": "stationary", "identity_p_value": p_value(line.score, null)}
        strict = bool(row["identity_p_value"] <= self._p.alpha)
        trajectory, stationary = row["kind"] == "trajectory", row["kind"] == "stationary"
        return row | {
            "significant": trajectory,
            "significant_strict": trajectory and strict,
            "stationary": stationary,
            "stationary_strict": stationary and strict,
        }

    def _against_time_shuffles(
        self, posterior: np.ndarray, rng: np.random.Generator
    ) -> dict[str, Any]:
        orders = nulls.time_bin_orders(rng, self._shuffles, posterior.any(axis=1))
        r, null_r = weighted_correlation(posterior), shuffled_correlations(posterior, orders)
        jumps = jump_distances(posterior, closed=self._maps.track.closed)
        null_jumps = jump_distances(posterior, orders, self._maps.track.closed)
        return {
            "score": r,
            "p_value": p_value(r, null_r, "two-sided"),
            "sequence_score": z_score(abs(r), abs(null_r)),
            "median_jump": jumps.median / self._maps.n_bins,
            "max_jump": jumps.maximum / self._maps.n_bins,
            "normalised_max_jump": percentile_rank(jumps.maximum, null_jumps.maximum) / 100,
        }

    def _with_identities_permuted(self, counts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        permutations = nulls.permutations(rng, self._shuffles, counts.shape[1])
        return self.decoder.posteriors_with_identities(counts, permutations)
