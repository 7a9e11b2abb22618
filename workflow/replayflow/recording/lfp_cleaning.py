"""From a file's LFP to the channels and gapless segments that analyses use."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from replayflow import intervals
from replayflow.errors import InputError
from replayflow.progress import progress
from replayflow.recording.description import LfpDescription
from replayflow.recording.lfp import PIECE_SAMPLES, Lfp
from replayflow.recording.lfp_channels import choose_channels
from replayflow.recording.raw import RawLfp

MAX_CHANNELS = 4096
MAX_RATE_HZ = 5000.0  # faster recordings are wide-band, and are thinned
_THINNED_RATE_HZ = 1250.0
_MIN_FLAT_S, _MIN_FLAT_SAMPLES = 0.1, 25
_MIN_SEGMENT_S = 1.0


def clean_lfp(raw: RawLfp, given: LfpDescription, find_gaps: bool, notes: list[str]) -> Lfp | None:
    """None if nothing usable is left. `find_gaps` reads the kept channels once, in pieces."""
    candidates = _candidates(raw, given)
    if raw.skipped and not given.channels:
        notes.append(
            f"LFP channels left out as marked bad, outside the region, or unlike the rest: "
            f"{len(raw.skipped)} of {raw.n_channels}."
        )
    if not candidates or raw.segment_samples[-1, 1] < _MIN_SEGMENT_S * raw.rate_hz:
        return None
    at_most = len(candidates) if given.channels else given.max_channels
    if not (channels := choose_channels(raw, candidates, at_most, notes)):
        return None
    if find_gaps:
        raw = _without(raw, _blank_stretches(raw, channels), notes)
    if not len(raw.segment_samples):
        return None
    if raw.rate_hz > MAX_RATE_HZ:
        raw = _thinned(raw, int(raw.rate_hz // _THINNED_RATE_HZ))
        notes.append(f"The LFP is low-pass filtered and resampled to {raw.rate_hz:.6g} Hz.")
    read = _channel_reader(raw, channels)
    return Lfp(raw.rate_hz, channels, raw.segment_samples, raw.segment_start_s, read)


def _candidates(raw: RawLfp, given: LfpDescription) -> list[int]:
    if raw.n_channels > MAX_CHANNELS:
        problem = f"has {raw.n_channels} channels; the limit is {MAX_CHANNELS}"
        raise InputError(raw.file, problem, "Save the LFP as samples x channels.")
    if given.channels is None:
        return [channel for channel in range(raw.n_channels) if channel not in raw.skipped]
    if max(given.channels) >= raw.n_channels:
        problem = f"has channels 0 to {raw.n_channels - 1}, but not {max(given.channels)}"
        raise InputError(raw.file, problem, "Correct lfp.channels, which counts from 0.")
    return sorted(set(given.channels))


def _blank_stretches(raw: RawLfp, channels: Sequence[int]) -> np.ndarray:
    """Ranges of samples in which any of the channels is missing or flat."""
    min_flat = max(_MIN_FLAT_SAMPLES, round(_MIN_FLAT_S * raw.rate_hz))
    total, found = int(raw.segment_samples[-1, 1]), []
    for first in progress(range(0, total, PIECE_SAMPLES), "looking for gaps in the LFP"):
        # Pieces overlap so that a flat stretch across their border is seen at its full length.
        piece = raw.read(channels, first, min(first + PIECE_SAMPLES + min_flat, total))
        found.append(first + intervals.true_runs(~np.isfinite(piece).all(axis=1)))
        for repeats in (piece[1:] == piece[:-1]).T:
            runs = intervals.true_runs(repeats) + np.array([0, 1])
            found.append(first + runs[np.diff(runs).ravel() >= min_flat])
    return intervals.union(*found)


def _without(raw: RawLfp, blank: np.ndarray, notes: list[str]) -> RawLfp:
    kept = [intervals.subtract(segment, blank) for segment in raw.segment_samples]
    samples = intervals.lasting(np.concatenate(kept), _MIN_SEGMENT_S * raw.rate_hz).astype(np.int64)
    parent = np.searchsorted(raw.segment_samples[:, 0], samples[:, 0], side="right") - 1
    into_s = (samples[:, 0] - raw.segment_samples[parent, 0]) / raw.rate_hz
    if len(blank) or len(samples) > 1:
        lost_s = (np.diff(raw.segment_samples).sum() - np.diff(samples).sum()) / raw.rate_hz
        notes.append(
            f"The LFP has gaps and is analysed in {len(samples)} segments; "
            f"{lost_s:.1f} s of it are flat, missing or too short, and left out."
        )
    return replace(
        raw, segment_samples=samples, segment_start_s=raw.segment_start_s[parent] + into_s
    )


def _thinned(raw: RawLfp, step: int) -> RawLfp:
    """Every `step`th sample after an anti-aliasing filter that stays within each segment."""
    from scipy.signal import resample_poly

    segments = np.column_stack(
        [-(-raw.segment_samples[:, 0] // step), raw.segment_samples[:, 1] // step]
    )
    start_s = (
        raw.segment_start_s + (segments[:, 0] * step - raw.segment_samples[:, 0]) / raw.rate_hz
    )
    margin = 12  # resample_poly's filter reaches ten output samples to each side

    def read(channels: Sequence[int], first: int, last: int) -> np.ndarray:
        found = np.zeros((last - first, len(channels)), np.float32)
        for begin, end in segments[(segments[:, 1] > first) & (segments[:, 0] < last)]:
            for low in range(max(begin, first), min(end, last), PIECE_SAMPLES // step):
                high = min(low + PIECE_SAMPLES // step, end, last)
                before, after = max(begin, low - margin), min(end, high + margin)
                wide = raw.read(channels, before * step, after * step).astype(float)
                thin = resample_poly(wide, 1, step, padtype="edge")
                found[low - first : high - first] = thin[low - before : high - before]
        return found

    return RawLfp(raw.file, raw.rate_hz / step, raw.n_channels, segments, start_s, read)


def _channel_reader(
    raw: RawLfp, channels: tuple[int, ...]
) -> Callable[[int, int, int], np.ndarray]:
    # Files interleave their channels, so one pass over a piece serves all of them.
    piece = lru_cache(1)(lambda first, last: raw.read(channels, first, last))

    def read(channel: int, first: int, last: int) -> np.ndarray:
        found = np.empty(last - first, np.float32)
        for low in range(first, last, PIECE_SAMPLES):
            high = min(low + PIECE_SAMPLES, last)
            found[low - first : high - first] = piece(low, high)[:, channels.index(channel)]
        return found

    return read
