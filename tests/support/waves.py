"""Hand-made LFP with known content."""

import numpy as np

from replayflow.recording.lfp import Lfp


def clock(duration_s, rate_hz):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def tone(time_s, frequency_hz, amplitude=1.0):
    return amplitude * np.cos(2 * np.pi * frequency_hz * time_s)


def wavelets(time_s, centres_s, frequency_hz, amplitude, sd_s=0.015):
    """Ripples with Gaussian envelopes."""
    shape = sum(np.exp(-0.5 * ((time_s - centre) / sd_s) ** 2) for centre in centres_s)
    return shape * tone(time_s, frequency_hz, amplitude)


def lfp_of(*channels, rate_hz, start_s=0.0):
    return Lfp.from_array(np.column_stack(channels), rate_hz, start_s)


def gapped_lfp(segments, rate_hz):
    """One channel from a mapping of start time to samples."""
    samples = np.concatenate(list(segments.values())).astype(np.float32)
    bounds = np.cumsum([0, *map(len, segments.values())])
    ranges = np.column_stack([bounds[:-1], bounds[1:]])
    return Lfp(rate_hz, (0,), ranges, np.array(list(segments), float), lambda _, a, b: samples[a:b])
