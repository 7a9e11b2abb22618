time_cells:
  statement: Many pyramidal cells carry information about the time spent in the delay.
  published: 491 of 1125 pyramidal cells (44%)
forward_reactivation:
  statement: In quiet waking, bursts repeat the order of the time cells.
  published: 13% of 621 candidates
reverse_reactivation:
  statement: In quiet waking, bursts repeat the order of the time cells in reverse.
  published: 15% of 621 candidates
spike_shuffle_is_biased:
  statement: The spike shuffle passes more candidates than its level even with a shuffled template.
  published: above 5% in all 10 sessions
above_shuffled_templates:
  statement: More candidates match the actual template than match shuffled ones.
  published: signed-rank test over 10 sessions, p = 0.0078
growth_within_sessions:
  statement: Reactivations become more frequent as a session goes on.
  published: an increase, without a test
specific_to_time_cells:
  statement: Time cells fire more during reactivations, and other pyramidal cells do not.
  published: time cells rise; not-time cells are not significantly modulated
interneurons_join:
  statement: Interneurons fire more during reactivations.
  published: a rise over 2 s before and after
with_ripples:
  statement: Reactivations come with ripples.
  published: ripple amplitude peaks at reactivations
