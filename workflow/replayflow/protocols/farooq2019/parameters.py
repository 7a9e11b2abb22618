"""Types and limits of the parameters. Values and meanings are in resources/protocols."""

from typing import Annotated

from pydantic import Field

from replayflow.settings import (
    Band,
    Count,
    Fraction,
    NonNegative,
    Positive,
    Range,
    Section,
    Shuffles,
)

Thresholds = Annotated[list[float], Field(min_length=1)]


class States(Section):
    still_cm_s: Positive
    theta_hz: Band
    delta_hz: Band
    smoothing_sd_s: NonNegative
    max_ratio: Positive
    min_still_s: NonNegative
    max_twitch_s: NonNegative
    max_rem_delay_s: NonNegative


class Ripples(Section):
    band_hz: Band
    threshold_sd: Positive
    edge_sd: NonNegative
    smoothing_sd_s: NonNegative
    min_duration_s: NonNegative
    still_cm_s: Positive
    doublet_s: Positive


class Laps(Section):
    min_track_share: Fraction
    min_speed_cm_s: NonNegative
    turn_track_share: Fraction
    min_laps: Count


class Maps(Section):
    min_speed_cm_s: NonNegative
    bin_cm: Annotated[float, Field(ge=0.1)]
    smoothing_sd_cm: NonNegative
    min_peak_hz: NonNegative
    min_spikes: Count
    floor_hz: Positive


class Decoding(Section):
    window_s: Positive
    min_speed_cm_s: NonNegative
    folds: Annotated[int, Field(ge=2)]


class Frames(Section):
    rate_bin_s: Positive
    smoothing_sd_s: Positive
    threshold_sd: Positive
    edge_sd: NonNegative
    duration_s: Range
    min_cells: Count
    awake_still_cm_s: Positive


class Sequences(Section):
    bin_s: Positive
    alpha: Fraction
    line_band_cm: NonNegative
    min_trajectory_extent: Fraction
    max_stationary_extent: Fraction
    control_repeats: Count


class Statistics(Section):
    alpha: Fraction
    normality_alpha: Fraction
    score_thresholds: Thresholds
    jump_thresholds: Thresholds


class Examples(Section):
    step_s: Positive


class Parameters(Section):
    shuffles: Shuffles
    states: States
    ripples: Ripples
    laps: Laps
    maps: Maps
    decoding: Decoding
    frames: Frames
    sequences: Sequences
    statistics: Statistics
    examples: Examples
