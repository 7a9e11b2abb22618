early_reactivation:
  statement: Before weaning, pairs with similar fields fire together more in ripples after a run than before it.
  published: POST above PRE from P17, p <= 0.001
plasticity_threshold_falls:
  statement: Young animals need more co-firing in the run before a pair's ripple correlation rises.
  published: a higher threshold in younger rats
early_significant_events:
  statement: Before weaning, more events in sleep after a run fit a line than chance.
  published: above 5% at all ages, p < 0.001
early_events_stationary:
  statement: Before weaning, most significant events stay at one place on the track.
  published: predominantly stationary before P21
replay_distance_grows:
  statement: The distance that significant events cover grows from P17 to P32.
  published: a linear rise, from stationary events to about 1 m
replay_speed_grows:
  statement: The speed of significant events grows from P17 to P32.
  published: a linear rise
theta_sequences_grow:
  statement: Theta sequences strengthen from P17 to P32.
  published: r² = 0.54, p = 0.001
theta_and_replay_go_together:
  statement: At a given age, sessions with stronger theta sequences have longer replay.
  published: partial r² = 0.36, p = 0.004
