"""Temporal and spatial information, each tested as it is and with its code destroyed."""

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis import mutual_information as mi
from replayflow.analysis.significance import p_value
from replayflow.analysis.smoothed_rates import gaussian_rates
from replayflow.errors import Unavailable
from replayflow.protocols.belchior2018.parameters import Information
from replayflow.recording.model import Recording
from replayflow.streams import Stream


def temporal_information(rates_hz: np.ndarray, p: Information, stream: Stream) -> pd.DataFrame:
    """Of rates (units, trials, bins) about the bin."""
    n_units, n_trials, n_bins = rates_hz.shape
    labels, sizes = np.tile(np.arange(n_bins), n_trials), np.full(n_trials, n_bins)
    return _judge(rates_hz.reshape(n_units, -1), labels, sizes, p, stream)


def spatial_information(recording: Recording, p: Information, stream: Stream) -> pd.DataFrame:
    """Of rates about square bins of the maze, in running. The nulls stay within a lap."""
    position = recording.require_position()
    delays = () if recording.trials is None else intervals.from_table(recording.trials)
    laps = intervals.subtract(recording.run_time, delays)
    time_s = np.concatenate([[], *(np.arange(a + p.bin_s / 2, b, p.bin_s) for a, b in laps)])
    xy_cm = np.column_stack([position.at(axis, time_s) for axis in position.xy_cm.T])
    running = position.at(position.speed_cm_s, time_s) > p.min_speed_cm_s
    running &= np.isfinite(xy_cm).all(axis=1)
    places, labels = np.unique(xy_cm[running] // p.bin_cm, axis=0, return_inverse=True)
    if len(places) < 2:
        raise Unavailable("the animal is not seen to run outside the trials")
    time_s = time_s[running]
    sizes = np.unique(intervals.locate(laps, time_s), return_counts=True)[1]
    rates_hz = gaussian_rates(recording.spikes, time_s, p.smoothing_sd_s)
    return _judge(rates_hz, labels.ravel(), sizes, p, stream)


def _judge(
    rates_hz: np.ndarray, labels: np.ndarray, sizes: np.ndarray, p: Information, stream: Stream
) -> pd.DataFrame:
    """One row per unit. Its control is the same unit with each block rotated once."""
    if p.alpha * (1 + p.shuffles) < 1:
        raise Unavailable(f"{p.shuffles} shuffles cannot reach p = {p.alpha:g}")
    classes = mi.rate_classes(rates_hz, p.rate_classes)
    rotations = mi.rotated_blocks(stream.rng("control"), len(classes), sizes)
    both = np.vstack([classes, np.take_along_axis(classes, rotations, axis=1)])
    bits = mi.mutual_information(both, labels)

    def against(orders: mi.Orders, name: str) -> np.ndarray:
        null = mi.shuffled_information(stream.rng(name), p.shuffles, both, labels, sizes, orders)
        return p_value(bits, null).reshape(2, -1)

    shuffled, rotated = against(mi.permuted_blocks, "bins"), against(mi.rotated_blocks, "blocks")
    passed, strict = shuffled <= p.alpha, np.maximum(shuffled, rotated) <= p.alpha
    return pd.DataFrame(
        {
            "information_bits": bits[: len(classes)],
            "p_value": shuffled[0],
            "p_value_strict": rotated[0],
            "significant": passed[0],
            "significant_strict": strict[0],
            "control": passed[1],
            "control_strict": strict[1],
        }
    )
