precession_degraded:
  statement: More place cells precess in active than in passive travel.
  published: 35% in Active, 15% and 16% in Passive 1 and 2
theta_sequences_degraded:
  statement: Theta sequences have higher quadrant scores in active than in passive travel.
  published: Kruskal-Wallis p < 1e-24
theta_slopes_steeper:
  statement: Significant theta sequences sweep further ahead in active than in passive travel.
  published: Kruskal-Wallis p < 1e-20
theta_self_consistency:
  statement: Theta sequences resemble each other more in active than in passive travel.
  published: most self-consistent in Active
replay_after_active:
  statement: Sleep after active travel holds more significant trajectories than baseline sleep.
  published: above baseline after Active, not after Passive 1
replay_degraded:
  statement: Sleep holds more significant trajectories after active than after passive travel.
  published: highest after Active, intermediate after Passive 2
replay_slopes_steeper:
  statement: Replayed trajectories are faster after active than after passive travel.
  published: Kruskal-Wallis p < 1e-27
forward_replay:
  statement: After active travel, forward replay outnumbers reverse replay.
  published: binomial p < 0.001, after Active only
theta_replay_correlation:
  statement: Theta sequences resemble the sleep that follows more after active than passive travel.
  published: selective to Active
