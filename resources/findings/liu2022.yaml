cells_consistent_over_seconds:
  statement: Single cells repeat their course of activity from trial to trial.
  published: consistency ranks above surrogates, p < 0.001 in all three tasks
cells_consistent_over_minutes:
  statement: Single cells repeat their course over the trials of a session, from session to session.
  published: consistency ranks above surrogates, p < 0.001 in two tasks and p < 0.01 on the linear track
population_consistent_over_seconds:
  statement: The population passes through the same sequence in each trial.
  published: diagonal index above all 10,000 shuffles in all three tasks
population_consistent_over_minutes:
  statement: The population passes through the same slow sequence in each session.
  published: diagonal index above all 10,000 shuffles in all three tasks
timescales_unrelated:
  statement: How linear a cell's activity is over seconds says nothing of how linear it is over minutes.
  published: Kendall's tau of -0.002, 0.002 and 0.03, none significant
