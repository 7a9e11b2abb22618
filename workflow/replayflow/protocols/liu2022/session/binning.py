"""Coarse-graining: event rates in the time or place bins of each trial, and counts per trial."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.analysis.laps import DIRECTIONS
from replayflow.analysis.maps import time_steps
from replayflow.intervals import Intervals
from replayflow.recording.model import Recording
from replayflow.recording.spikes import Spikes


class Binned(NamedTuple):
    events: np.ndarray  # (spans, cells, bins)
    time_s: np.ndarray  # (spans, bins)

    def of(self, spans: np.ndarray) -> "Binned":
        return Binned(self.events[spans], self.time_s[spans])

    @property
    def rates_hz(self) -> np.ndarray:
        return self.events / self.time_s[:, None]


def by_time(spikes: Spikes, spans: Intervals, bins: int) -> Binned:
    edges = np.linspace(spans[:, 0], spans[:, 1], bins + 1, axis=1)
    counts = spikes.count(np.stack([edges[:, :-1], edges[:, 1:]], axis=2))
    # One width for all of a trial's bins, so that equal counts are equal rates.
    time_s = np.repeat(intervals.durations(spans)[:, None] / bins, bins, axis=1)
    return Binned(counts.reshape(len(spans), bins, -1).transpose(0, 2, 1), time_s)


def by_place(
    recording: Recording, spikes: Spikes, spans: Intervals, stretch_cm: np.ndarray, bins: int
) -> Binned:
    """Events and time in equal bins of a stretch of the track, for each of the sorted spans."""
    position, track = recording.require_position(), recording.track

    def locate(time_s: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        span = intervals.locate(spans, time_s)
        along_cm = position.linear_at(time_s, track) - stretch_cm[0]
        share = (along_cm % track.length_cm if track.closed else along_cm) / np.ptp(stretch_cm)
        kept = (span >= 0) & (share >= 0) & (share <= 1)
        return kept, span[kept], np.minimum((share[kept] * bins).astype(int), bins - 1)

    binned = Binned(
        np.zeros((len(spans), spikes.n_units, bins), np.int32), np.zeros((len(spans), bins))
    )
    step_s, dwell_s = time_steps(spans)
    kept, span, place = locate(step_s)
    np.add.at(binned.time_s, (span, place), dwell_s[kept])
    kept, span, place = locate(spikes.time_s)
    np.add.at(binned.events, (span, spikes.unit[kept], place), 1)
    return binned


def middle_cm(recording: Recording, share: float) -> np.ndarray:
    return recording.track.length_cm * (0.5 + np.array([-share, share]) / 2)


def start_arm_cm(recording: Recording, runs: pd.DataFrame, part: tuple[float, float]) -> np.ndarray:
    """A part of the stretch that the median run covers, counted from where most runs start."""
    position, track = recording.require_position(), recording.track
    usual = runs[runs["direction"] == runs["direction"].mode()[0]]
    start_cm = position.linear_cm[np.searchsorted(position.time_s, usual["start_s"])]
    reach_cm = (usual["direction"] * usual["reach_cm"]).median()
    # On a loop, starts may lie on both sides of position zero.
    first_cm = start_cm[0] + np.median(track.offset_cm(start_cm, start_cm[0]))
    return np.sort(first_cm + reach_cm * np.array(part))


def condition_names(trials: pd.DataFrame, runs: pd.DataFrame, task: str) -> np.ndarray:
    """For each run, what sets it apart: the trial's type and choice, and the direction."""
    of_run = trials.iloc[runs["trial"]]
    parts = [of_run["type"], of_run["choice"] if task == "alternation" else [""] * len(runs)]
    if runs["direction"].nunique() > 1:
        parts.append(runs["direction"].map(DIRECTIONS))
    return np.array([" ".join(filter(None, words)) for words in zip(*parts, strict=True)], object)
