"""Large arrays of samples on disk, read piece by piece."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from replayflow.errors import InputError
from replayflow.recording.description import LfpDescription
from replayflow.recording.raw import RawLfp

_MAPPED_VALUES = 1 << 24

Read = Callable[[Sequence[int], int, int], np.ndarray]


def mapped_reader(open_map: Callable[[], np.ndarray]) -> Read:
    """Reads a memory map of shape (samples, channels), reopened so that its pages are released."""
    step = _MAPPED_VALUES // max(1, open_map().shape[1])

    def read(channels: Sequence[int], first: int, last: int) -> np.ndarray:
        found = np.empty((last - first, len(channels)), np.float32)
        for low in range(first, last, step):
            high = min(low + step, last)
            found[low - first : high - first] = open_map()[low:high, list(channels)]
        return found

    return read


def gapless_lfp(
    file: Path,
    shape: tuple[int, ...],
    read: Read,
    given: LfpDescription,
    rate_hz: float | None = None,
    start_s: float = 0.0,
) -> RawLfp:
    """LFP of shape (samples, channels) with the file's timing, unless session.yaml overrides it."""
    rate_hz = given.rate_hz or rate_hz
    if not rate_hz or not 50 <= rate_hz <= 200_000:
        problem = f"its sampling rate is {f'{rate_hz:g} Hz' if rate_hz else 'not known'}"
        raise InputError(file, problem, "Set lfp.rate_hz in session.yaml.")
    start_s = start_s if given.start_s is None else given.start_s
    return RawLfp(file, rate_hz, shape[1], np.array([[0, shape[0]]]), np.array([start_s]), read)
