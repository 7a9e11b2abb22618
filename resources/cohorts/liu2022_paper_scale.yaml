# The planting of liu2022.yaml at the paper's numbers of mice, sessions, trials and cells. The
# paper gives no number of alternation sessions; eight are assumed.
simulator: imaging
settings:
  cells: {count: 560, rate_hz: 0.06}
  planted: {fast_share: 0.4, slow_share: 0.3, drift: 0.5}
presets:
  treadmill: &treadmill {task: treadmill, trials: 35, trial_s: 10, cells: {count: 700}}
  alternation: &alternation
    {task: alternation, trials: 30, track_cm: 30, speed_cm_s: 12, interval_s: 20, cells: {count: 2200}}
  linear_track: &linear_track
    task: linear_track
    trials: 5
    trial_s: 180
    interval_s: 180
    planted: {slow_span_s: 1620}
sessions:
  - {animal: tread1, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread1, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread1, session: s3, age: adult, day: 3, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread1, session: s4, age: adult, day: 4, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread2, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread2, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread2, session: s3, age: adult, day: 3, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread2, session: s4, age: adult, day: 4, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread3, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread3, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread3, session: s3, age: adult, day: 3, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread3, session: s4, age: adult, day: 4, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread4, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread4, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread4, session: s3, age: adult, day: 3, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread4, session: s4, age: adult, day: 4, settings: {<<: *treadmill, trials: 37}}
  - {animal: alt1, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 40}}
  - {animal: alt1, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 28}}
  - {animal: alt1, session: s3, age: adult, day: 3, settings: {<<: *alternation, trials: 25}}
  - {animal: alt1, session: s4, age: adult, day: 4, settings: {<<: *alternation, trials: 32}}
  - {animal: alt1, session: s5, age: adult, day: 5, settings: {<<: *alternation, trials: 40}}
  - {animal: alt1, session: s6, age: adult, day: 6, settings: {<<: *alternation, trials: 28}}
  - {animal: alt1, session: s7, age: adult, day: 7, settings: {<<: *alternation, trials: 25}}
  - {animal: alt1, session: s8, age: adult, day: 8, settings: {<<: *alternation, trials: 32}}
  - {animal: alt2, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 28}}
  - {animal: alt2, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 25}}
  - {animal: alt2, session: s3, age: adult, day: 3, settings: {<<: *alternation, trials: 32}}
  - {animal: alt2, session: s4, age: adult, day: 4, settings: {<<: *alternation, trials: 40}}
  - {animal: alt2, session: s5, age: adult, day: 5, settings: {<<: *alternation, trials: 28}}
  - {animal: alt2, session: s6, age: adult, day: 6, settings: {<<: *alternation, trials: 25}}
  - {animal: alt2, session: s7, age: adult, day: 7, settings: {<<: *alternation, trials: 32}}
  - {animal: alt2, session: s8, age: adult, day: 8, settings: {<<: *alternation, trials: 40}}
  - {animal: alt3, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 25}}
  - {animal: alt3, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 32}}
  - {animal: alt3, session: s3, age: adult, day: 3, settings: {<<: *alternation, trials: 40}}
  - {animal: alt3, session: s4, age: adult, day: 4, settings: {<<: *alternation, trials: 28}}
  - {animal: alt3, session: s5, age: adult, day: 5, settings: {<<: *alternation, trials: 25}}
  - {animal: alt3, session: s6, age: adult, day: 6, settings: {<<: *alternation, trials: 32}}
  - {animal: alt3, session: s7, age: adult, day: 7, settings: {<<: *alternation, trials: 40}}
  - {animal: alt3, session: s8, age: adult, day: 8, settings: {<<: *alternation, trials: 28}}
  - {animal: alt4, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 32}}
  - {animal: alt4, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 40}}
  - {animal: alt4, session: s3, age: adult, day: 3, settings: {<<: *alternation, trials: 28}}
  - {animal: alt4, session: s4, age: adult, day: 4, settings: {<<: *alternation, trials: 25}}
  - {animal: alt4, session: s5, age: adult, day: 5, settings: {<<: *alternation, trials: 32}}
  - {animal: alt4, session: s6, age: adult, day: 6, settings: {<<: *alternation, trials: 40}}
  - {animal: alt4, session: s7, age: adult, day: 7, settings: {<<: *alternation, trials: 28}}
  - {animal: alt4, session: s8, age: adult, day: 8, settings: {<<: *alternation, trials: 25}}
  - {animal: track1, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track1, session: s2, age: adult, day: 2, settings: *linear_track}
  - {animal: track1, session: s3, age: adult, day: 3, settings: *linear_track}
  - {animal: track1, session: s4, age: adult, day: 4, settings: *linear_track}
  - {animal: track1, session: s5, age: adult, day: 5, settings: *linear_track}
  - {animal: track1, session: s6, age: adult, day: 6, settings: *linear_track}
  - {animal: track1, session: s7, age: adult, day: 7, settings: *linear_track}
  - {animal: track2, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track2, session: s2, age: adult, day: 2, settings: *linear_track}
  - {animal: track2, session: s3, age: adult, day: 3, settings: *linear_track}
  - {animal: track2, session: s4, age: adult, day: 4, settings: *linear_track}
  - {animal: track2, session: s5, age: adult, day: 5, settings: *linear_track}
  - {animal: track2, session: s6, age: adult, day: 6, settings: *linear_track}
  - {animal: track2, session: s7, age: adult, day: 7, settings: *linear_track}
  - {animal: track2, session: s8, age: adult, day: 8, settings: *linear_track}
  - {animal: track3, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track3, session: s2, age: adult, day: 2, settings: *linear_track}
  - {animal: track3, session: s3, age: adult, day: 3, settings: *linear_track}
  - {animal: track3, session: s4, age: adult, day: 4, settings: *linear_track}
  - {animal: track3, session: s5, age: adult, day: 5, settings: *linear_track}
  - {animal: track3, session: s6, age: adult, day: 6, settings: *linear_track}
  - {animal: track3, session: s7, age: adult, day: 7, settings: *linear_track}
  - {animal: track3, session: s8, age: adult, day: 8, settings: *linear_track}
