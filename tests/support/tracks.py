"""Positions along a track whose course is known exactly."""

import numpy as np

from replayflow.recording.position import Position


def moving_through(corners, loop_cm=None, period_s=0.02):
    """A `Position` at constant speed between `corners`, which are pairs of time and distance."""
    times_s, places_cm = np.transpose(corners)
    time_s = np.arange(times_s[0], times_s[-1] + period_s / 2, period_s)
    along_cm = np.interp(time_s, times_s, places_cm)
    velocity = np.diff(along_cm, append=along_cm[-1]) / period_s
    linear_cm = along_cm % loop_cm if loop_cm else along_cm
    xy_cm = np.column_stack([linear_cm, 0 * linear_cm])
    return Position(time_s, xy_cm, abs(velocity), linear_cm, velocity)


def shuttle(passes, length_cm=100, pass_s=5):
    return moving_through([(pass_s * n, length_cm * (n % 2)) for n in range(passes + 1)])
