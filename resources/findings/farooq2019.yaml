adult_preplay:
  statement: In adults, sleep before a first run holds more trajectories on that track than chance.
  published: above the 5% expected by chance
adult_plasticity:
  statement: In adults, trajectories are stronger in sleep after the run than before it.
  published: POST above PRE
early_stationary_frames:
  statement: At P15-16, sleep frames depict single locations more often than chance.
  published: above Poisson surrogates, p = 0.001 in PRE and in POST
preplay_before_plasticity:
  statement: At P19-22, sleep before a first run already holds extended trajectories.
  published: above chance from P19-20
plasticity_at_p23:
  statement: At P23-24, trajectories are stronger in sleep after the run than before it.
  published: POST first exceeds PRE at P23-24
