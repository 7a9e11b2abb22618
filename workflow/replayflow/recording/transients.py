"""Calcium transients in a dF/F trace."""

import numpy as np

from replayflow import intervals


def noise_level(trace: np.ndarray) -> float:
    """The median absolute deviation, not scaled to an SD."""
    return float(np.median(abs(trace - np.median(trace))))


def find_transients(trace: np.ndarray, threshold: float, min_frames: int) -> np.ndarray:
    """The frames at which a trace without gaps rises over `threshold` above its median.

    A transient lasts until the trace is back at its median, so that noise on its decay starts no
    other, and must have `min_frames` above the threshold. One that is already under way in the
    first frame has no known onset.
    """
    height = trace - np.median(trace)
    above = np.flatnonzero(height > threshold)
    first, last = np.searchsorted(above, intervals.true_runs(height > 0)).T
    onsets = above[first[last - first >= max(1, min_frames)]]
    return onsets[onsets > 0]
