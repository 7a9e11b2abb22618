adult_theta_sequences:
  statement: In adults, decoded position sweeps forward within theta cycles on a first run.
  published: quadrant ratio above the 95th percentile of its shuffles
adult_preplay:
  statement: In adults, sleep before a first run holds more trajectories on that track than chance.
  published: above the 5% expected by chance
adult_awake_replay:
  statement: In adults, rest on the track holds more trajectories than the sleep before it.
  published: awake above PRE
adult_plasticity:
  statement: In adults, trajectories are stronger in sleep after the run than before it.
  published: POST above PRE
early_stationary_frames:
  statement: At P15-16, sleep frames depict single locations more often than chance.
  published: above chance, and above Poisson surrogates (p = 0.001 in PRE and in POST)
early_bias_to_current_location:
  statement: At P15-16, stationary frames in rest on the track tend to depict where the animal is.
  published: biased from P15-16
above_poisson_at_p17:
  statement: At P17-18, sleep before a first run is more ordered than firing rates alone explain.
  published: above 500 of 500 Poisson surrogates
preplay_before_plasticity:
  statement: At P19-22, sleep before a first run already holds extended trajectories.
  published: above chance from P19-20
theta_sequences_at_p23:
  statement: At P23-24, decoded position sweeps forward within theta cycles on a first run.
  published: quadrant ratio above its shuffles, p < 0.05
theta_sequences_emerge_late:
  statement: Theta sequences are stronger at P23-24 than at P15-22.
  published: of the pups, only P23-24 is above its shuffles at every threshold
awake_replay_at_p23:
  statement: At P23-24, rest on the track holds more trajectories than the sleep before it.
  published: awake first exceeds PRE at P23-24
plasticity_at_p23:
  statement: At P23-24, trajectories are stronger in sleep after the run than before it.
  published: POST first exceeds PRE at P23-24
