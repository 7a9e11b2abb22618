"""Repairs to tracking, and velocities that withstand its jitter."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from replayflow import intervals
from replayflow.intervals import Intervals
from replayflow.recording import geometry

MAX_SPEED_CM_S = 500.0  # a step faster than this, and longer than a jump, is not the animal's
_JUMP_CM = 20.0
_MAX_COORDINATE = 1e9  # some trackers mark a lost animal with the largest number they have
_GLITCH_WINDOW_S = 0.5


@dataclass(frozen=True)
class Samples:
    time_s: np.ndarray
    xy: np.ndarray  # (samples, 2), NaN where lost
    heading: np.ndarray | None
    file: Path

    @property
    def period_s(self) -> float:
        return float(np.median(np.diff(self.time_s)))


def time_order(time_s: np.ndarray, tracked: np.ndarray, notes: list[str]) -> np.ndarray:
    """Indices of the samples in ascending time; of equal timestamps, the first that is tracked."""
    timed = np.flatnonzero(np.isfinite(time_s))
    if (np.diff(time_s[timed]) < 0).any():
        notes.append("Position timestamps were out of order and have been sorted.")
    order = timed[np.lexsort((~tracked[timed], time_s[timed]))]
    order = order[np.diff(time_s[order], prepend=-np.inf) > 0]
    if dropped := len(time_s) - len(order):
        notes.append(f"Position samples left out for a repeated or missing timestamp: {dropped}.")
    return order


def without_placeholders(xy: np.ndarray) -> np.ndarray:
    """NaN for the -1 or 0 that trackers write for a lost animal, unless it walked there."""
    xy = np.where((abs(xy) < _MAX_COORDINATE).all(axis=1, keepdims=True), xy, np.nan)
    marks = {value: (xy == value).all(axis=1) for value in (-1, 0)}
    sound = np.flatnonzero(~(marks[-1] | marks[0] | np.isnan(xy[:, 0])))
    if not len(sound):
        return np.full_like(xy, np.nan)
    near = 0.05 * geometry.span(xy[sound])
    for value, marked in marks.items():
        after = np.searchsorted(sound, np.flatnonzero(marked))
        neighbours = xy[sound[np.clip([after - 1, after], 0, len(sound) - 1)]]
        walked = (np.linalg.norm(neighbours - value, axis=2) <= near).any(axis=0)
        possible = value == 0 or (xy[sound] < 0).any()
        xy[np.flatnonzero(marked)[~(walked & possible)]] = np.nan
    return xy


def is_tracked(xy: np.ndarray) -> bool:
    """False also for the few glints that a tracker finds when the lights are off."""
    return bool(np.isfinite(xy[:, 0]).sum() >= max(2, min(0.01 * len(xy), 500)))


def running_median(values: np.ndarray, samples: int) -> np.ndarray:
    """The centred median of each column, NaN where the values are."""
    median = pd.DataFrame(values).rolling(samples | 1, center=True, min_periods=1).median()
    return np.where(np.isnan(values), np.nan, median.to_numpy())


def glitches(xy_cm: np.ndarray, period_s: float) -> np.ndarray:
    """Samples that leave the path and return at once, as when a reflection is tracked."""
    median = running_median(xy_cm, max(3, round(_GLITCH_WINDOW_S / period_s)))
    return np.hypot(*(xy_cm - median).T) > _JUMP_CM


def missing_times(time_s: np.ndarray, period_s: float, within: Intervals) -> np.ndarray:
    """Times, about a period apart, that fill the stretches of `within` that have no samples."""
    steps = np.column_stack([np.r_[-np.inf, time_s], np.r_[time_s, np.inf]])
    holes = intervals.intersect(steps[intervals.durations(steps) > 1.75 * period_s], within)
    # Adjacent holes merge; cutting them at the samples between keeps the spacing even.
    edges = np.union1d(holes, time_s[intervals.contains(holes, time_s)])
    pieces = np.column_stack([edges[:-1], edges[1:]])
    pieces = pieces[intervals.contains(holes, pieces.mean(axis=1))]
    grids = [np.linspace(a, b, round((b - a) / period_s) + 1) for a, b in pieces]
    return np.setdiff1d(np.concatenate([[], *grids]), time_s)


def bridged(
    time_s: np.ndarray, values: np.ndarray, at_s: np.ndarray, gaps: Intervals
) -> np.ndarray:
    """Values of shape (samples, columns) at `at_s`: as sampled, interpolated in `gaps`, or NaN."""
    known = ~np.isnan(values[:, 0])
    found = np.full((len(at_s), values.shape[1]), np.nan)
    if known.any():
        wanted = np.isin(at_s, time_s[known]) | intervals.contains(gaps, at_s)
        for i, column in enumerate(values[known].T):
            found[wanted, i] = np.interp(at_s[wanted], time_s[known], column, np.nan, np.nan)
    return found


def short_gaps(time_s: np.ndarray, values: np.ndarray, max_gap_s: float) -> Intervals:
    """The time between known samples that are at most `max_gap_s` apart."""
    known_s = time_s[~np.isnan(values[:, 0])]
    return intervals.from_mask(known_s, np.ones(len(known_s), bool), max_gap_s)


def velocity(
    time_s: np.ndarray, path_cm: np.ndarray, smoothing_s: float, max_step_s: float
) -> np.ndarray:
    """Velocity along each column of a path, Gaussian-smoothed with SD `smoothing_s`.

    Nothing is smoothed across a gap or a jump, and a lone sample has no velocity.
    """
    step_s = np.diff(time_s)
    period_s = float(np.median(step_s))
    step_cm = np.linalg.norm(np.diff(path_cm, axis=0), axis=1)
    joined = (step_s <= max_step_s) & (step_cm <= np.maximum(_JUMP_CM, MAX_SPEED_CM_S * step_s))
    half = int(np.ceil(4 * smoothing_s / period_s))
    lags = (np.arange(-half, half) + 0.5) * period_s / smoothing_s
    kernel = np.exp(-0.5 * (lags**2 - (lags**2).min()))
    found = np.full(path_cm.shape, np.nan)
    for first, last in intervals.true_runs(joined):
        piece = slice(first, last + 1)
        # Smoothing distance and time alike keeps uneven timestamps and the ends from biasing it.
        steps = np.diff(np.column_stack([time_s[piece], _despiked(path_cm[piece])]), axis=0)
        smooth = np.array([np.convolve(s, kernel)[half - 1 : half + len(s)] for s in steps.T])
        found[piece] = (smooth[1:] / smooth[0]).T
    return found


def facing_travel(heading_rad: np.ndarray, travel_cm_s: np.ndarray, notes: list[str]) -> np.ndarray:
    """Heading from +x towards +y. Trackers differ in zero and sense, and lights in their
    mounting; but a running animal faces forward."""
    running = (np.hypot(*travel_cm_s.T) > 10) & np.isfinite(heading_rad)
    if running.sum() < 100:
        return heading_rad
    travel = np.arctan2(travel_cm_s[running, 1], travel_cm_s[running, 0])
    fits = {sense: np.exp(1j * (travel - sense * heading_rad[running])).mean() for sense in (1, -1)}
    sense = -1 if abs(fits[-1]) > abs(fits[1]) + 0.1 else 1
    turn = np.angle(fits[sense])
    if abs(fits[sense]) < 0.5 or (sense == 1 and abs(turn) < np.radians(30)):
        return heading_rad
    notes.append(
        f"Heading is {'mirrored and ' if sense < 0 else ''}turned by {np.degrees(turn):.0f} "
        "degrees to face the direction of running."
    )
    return np.angle(np.exp(1j * (sense * heading_rad + turn)))


def _despiked(path: np.ndarray) -> np.ndarray:
    """A median of five, which removes glitches too small to be told from movement one by one."""
    padded = np.pad(path, ((2, 2), (0, 0)), mode="edge")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, 5, axis=0), axis=2)
