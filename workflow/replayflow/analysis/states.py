"""Sleep states from immobility and the ratio of theta to delta."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from replayflow import intervals
from replayflow.analysis import filters, spectra
from replayflow.analysis.filters import Band
from replayflow.analysis.signals import Signal
from replayflow.intervals import Intervals
from replayflow.recording.lfp import Lfp
from replayflow.recording.position import Position


def immobile(position: Position | None, sleep: ArrayLike, below_cm_s: float) -> Intervals:
    """The part of `sleep` in which the animal is not seen to move: untracked time is still."""
    if position is None:
        return intervals.union(sleep)
    return intervals.subtract(sleep, position.when(position.speed_cm_s >= below_cm_s))


def sustained(spans: ArrayLike, min_s: float, max_break_s: float = 0.0) -> Intervals:
    """Intervals that last `min_s` once breaks of up to `max_break_s` are bridged."""
    return intervals.lasting(intervals.union(spans, max_gap=max_break_s), min_s)


def amplitude_ratio(
    lfp: Lfp, channel: int, within: ArrayLike, *, theta_hz: Band, delta_hz: Band, sd_s: float
) -> Signal:
    """Theta over delta Hilbert amplitude, each smoothed by a Gaussian before the division."""
    rate_hz = 4 * max(*theta_hz, *delta_hz)  # one grid for both bands
    bands = (filters.envelope(lfp, channel, band, within, rate_hz) for band in (theta_hz, delta_hz))
    return ratio(*(filters.smoothed(amplitude, sd_s) for amplitude in bands))


def power_ratio(
    lfp: Lfp,
    channel: int,
    within: ArrayLike,
    *,
    theta_hz: Band,
    delta_hz: Band,
    window_s: float,
    step_s: float,
    time_bandwidth: float,
) -> Signal:
    """Theta over delta power in multitaper windows."""
    windows = spectra.spectrogram(
        lfp,
        channel,
        within,
        window_s=window_s,
        step_s=step_s,
        time_bandwidth=time_bandwidth,
        max_hz=max(*theta_hz, *delta_hz),
    )
    return ratio(windows.power(theta_hz), windows.power(delta_hz))


def ratio(theta: Signal, delta: Signal) -> Signal:
    """The quotient of two signals on one grid. Where the LFP is flat it has a gap."""
    alive = delta.values > 1e-5 * delta.values.mean() if len(delta.values) else delta.values > 0
    quotient = theta.values / np.where(alive, delta.values, 1)
    return theta.with_values(quotient).during(delta.when(alive))


def lowest_cluster_limit(values: np.ndarray, n_clusters: int) -> float:
    """The value that parts the lowest k-means cluster from the next; NaN with too few values.

    In one dimension clusters are runs of the sorted values, so dynamic programming finds the best
    partition with no random start. Long series are cut only at about 1,000 places.
    """
    ordered = np.sort(values).astype(float)
    if len(np.unique(ordered)) < max(n_clusters, 2):
        return np.nan
    by_rank = np.linspace(0, len(ordered), 501).round().astype(int)
    by_value = np.searchsorted(ordered, np.linspace(ordered[0], ordered[-1], 500))
    cuts = np.union1d(by_rank, by_value) if len(ordered) > 1000 else np.arange(len(ordered) + 1)
    sums = np.r_[0, np.cumsum(ordered - ordered.mean())][cuts]
    sizes = cuts - cuts[:, None]
    # The least squares within clusters are the most squares between them.
    gain = np.where(sizes > 0, (sums - sums[:, None]) ** 2 / np.maximum(sizes, 1), -np.inf)
    rest = gain[:, -1]  # the best that the remaining clusters gain from each cut onwards
    for _ in range(n_clusters - 2):
        rest = (gain + rest).max(axis=1)
    cut = cuts[(gain[0] + rest).argmax()]
    return float(ordered[cut - 1 : cut + 1].mean())


def nrem_sleep(
    theta_delta: Signal,
    still: ArrayLike,
    *,
    below: float,
    ceiling: float,
    min_still_s: float,
    max_break_s: float,
) -> Intervals:
    """Immobility with a theta/delta ratio under `below`.

    A level taken from the data, such as their mean, finds something even if the animal never
    slept. So the ratio must also be under the fixed `ceiling`, and the immobility part of a
    stretch of `min_still_s`. Twitches of up to `max_break_s` do not end that stretch, but are
    themselves left out.
    """
    low = theta_delta.when(theta_delta.values < np.minimum(below, ceiling))
    return intervals.intersect(low, still, sustained(still, min_still_s, max_break_s))


def rem_sleep(
    theta_delta: Signal,
    still: ArrayLike,
    nrem: ArrayLike,
    *,
    above: float,
    max_delay_s: float,
    max_break_s: float,
) -> Intervals:
    """Immobility with a theta/delta ratio over `above`, entered from NREM.

    A bout must begin within `max_delay_s` of the end of NREM, with no movement longer than
    `max_break_s` in between: theta in an animal that has been awake is not REM.
    """
    nrem = intervals.union(nrem)
    high = intervals.intersect(theta_delta.when(theta_delta.values > above), still)
    high = intervals.subtract(high, nrem)
    bouts = intervals.union(high, max_gap=max_break_s)
    ended = np.searchsorted(nrem[:, 1], bouts[:, 0], side="right")
    since_nrem = np.column_stack([np.r_[-np.inf, nrem[:, 1]][ended], bouts[:, 0]])
    stayed_still = intervals.inside(since_nrem, intervals.union(still, max_gap=max_break_s))
    soon = intervals.durations(since_nrem) <= max_delay_s
    return intervals.intersect(high, bouts[soon & stayed_still])


def bout_table(sleep: ArrayLike, states: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """Bouts that tile `sleep`, in order of time: state, start_s, stop_s.

    Where `states` overlap the earlier one holds, and time in none of them is `wake`.
    """
    left = intervals.union(sleep)
    names, bouts = [], []
    for state, spans in [*states.items(), ("wake", sleep)]:
        bouts.append(intervals.intersect(left, spans))
        names += [state] * len(bouts[-1])
        left = intervals.subtract(left, spans)
    start_s, stop_s = np.concatenate(bouts).T
    table = pd.DataFrame({"state": pd.array(names, "str"), "start_s": start_s, "stop_s": stop_s})
    return table.sort_values("start_s", ignore_index=True)
