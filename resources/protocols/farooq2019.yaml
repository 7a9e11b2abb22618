# Farooq & Dragoi 2019, Science 363:168. Values are the paper's unless a comment starts with
# "Choice", which marks a place where the paper is silent.

# Shuffles of each null, and Poisson surrogate data sets.
shuffles: 500

states:
  # Sleep needs a speed below this.
  still_cm_s: 2
  # The theta band.
  theta_hz: [4, 10]
  # The delta band.
  delta_hz: [1, 3]
  # SD of the Gaussian that smooths both amplitudes. Slow-wave sleep is below their mean ratio.
  smoothing_sd_s: 10
  # Choice, in place of the paper's review by eye: a higher amplitude ratio is never slow-wave sleep.
  max_ratio: 1.4
  # Choice: shorter immobility is not sleep.
  min_still_s: 30
  # Choice: a movement this short does not end a stretch of immobility.
  max_twitch_s: 2
  # Choice: REM starts within this time of the end of slow-wave sleep.
  max_rem_delay_s: 30

ripples:
  # The ripple band.
  band_hz: [140, 250]
  # Power must peak this many SDs above its mean.
  threshold_sd: 3
  # Choice: a ripple lasts while power is this many SDs above its mean.
  edge_sd: 1
  # Choice: SD of the Gaussian that smooths power, so that one ripple is not counted as several.
  smoothing_sd_s: 0.004
  # Choice: shorter excursions are not ripples.
  min_duration_s: 0.015
  # On the track, ripples are sought below this speed.
  still_cm_s: 2
  # Ripples this close together are a doublet.
  doublet_s: 0.2

laps:
  # A lap covers at least this share of the track.
  min_track_share: 0.7
  # A lap is timed while the speed is above this.
  min_speed_cm_s: 10
  # Choice: going back by this share of the track is a turn, and ends the lap.
  turn_track_share: 0.15
  # Choice: a direction with fewer laps gets no template.
  min_laps: 2

maps:
  # Spikes and occupancy count above this speed.
  min_speed_cm_s: 5
  # Width of a position bin.
  bin_cm: 1
  # SD of the Gaussian that smooths spike counts and occupancy.
  smoothing_sd_cm: 5
  # A place cell's peak rate is above this.
  min_peak_hz: 1
  # A cell is decoded if it fired this many spikes while running in the template's direction.
  min_spikes: 10
  # Choice: the decoder raises lower rates to this, so that one spike cannot rule out a position.
  floor_hz: 0.01

decoding:
  # Length of a decoding window during the run.
  window_s: 0.5
  # The run is decoded above this speed.
  min_speed_cm_s: 10
  # Choice: laps are dealt into this many folds for the held-out error.
  folds: 5

frames:
  # Width of the bins in which the spikes of all pyramidal cells are counted.
  rate_bin_s: 0.001
  # SD of the Gaussian that smooths the population rate.
  smoothing_sd_s: 0.015
  # A frame peaks this many SDs above the mean rate.
  threshold_sd: 2
  # Choice: a frame lasts while the rate is this many SDs above its mean; 2 is the literal reading.
  edge_sd: 0
  # Shortest and longest frame.
  duration_s: [0.1, 0.8]
  # A frame is tested against a template if this many of the template's cells fire in it.
  min_cells: 5
  # Awake frames are sought below this speed.
  awake_still_cm_s: 1

sequences:
  # Width of a frame's time bins.
  bin_s: 0.02
  # Level of the trajectory test (half in each tail) and of the stationary test.
  alpha: 0.05
  # Probability within this distance of a line counts toward its score.
  line_band_cm: 5
  # A trajectory's line covers more than this share of the track.
  min_trajectory_extent: 0.15
  # A stationary frame's line covers less than this share of the track.
  max_stationary_extent: 0.05
  # Choice: times that each frame is tested with its cells permuted, for the control.
  control_repeats: 3

statistics:
  # Level of the tests on animals and groups.
  alpha: 0.05
  # Choice: below this Shapiro-Wilk p, Kruskal-Wallis with Dunn replaces ANOVA with Tukey.
  normality_alpha: 0.05
  # Lower limits on the sequence score in the PRE against POST grid, besides no limit.
  score_thresholds: [0, 0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 2.8]
  # Upper limits on the jump distance in that grid, as shares of the track.
  jump_thresholds: [0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1]

examples:
  # Example frames are drawn with windows that advance by this step.
  step_s: 0.01
