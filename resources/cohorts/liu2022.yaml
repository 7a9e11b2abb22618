# Three mice in each task, two sessions each. Fast and slow sequences are planted in independent
# cells, on top of drift that is new in every session.
simulator: imaging
settings:
  cells: {count: 300, rate_hz: 0.06}
  planted: {fast_share: 0.4, slow_share: 0.3, drift: 0.5}
presets:
  treadmill: &treadmill {task: treadmill, trials: 35, trial_s: 10}
  alternation: &alternation
    {task: alternation, trials: 30, track_cm: 30, speed_cm_s: 12, interval_s: 20}
  linear_track: &linear_track
    task: linear_track
    trials: 5
    trial_s: 180
    interval_s: 180
    planted: {slow_span_s: 1620}
sessions:
  - {animal: tread1, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 37}}
  - {animal: tread1, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread2, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 35}}
  - {animal: tread2, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread3, session: s1, age: adult, day: 1, settings: {<<: *treadmill, trials: 36}}
  - {animal: tread3, session: s2, age: adult, day: 2, settings: {<<: *treadmill, trials: 37}}
  - {animal: alt1, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 40}}
  - {animal: alt1, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 28}}
  - {animal: alt2, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 28}}
  - {animal: alt2, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 25}}
  - {animal: alt3, session: s1, age: adult, day: 1, settings: {<<: *alternation, trials: 25}}
  - {animal: alt3, session: s2, age: adult, day: 2, settings: {<<: *alternation, trials: 32}}
  - {animal: track1, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track1, session: s2, age: adult, day: 2, settings: *linear_track}
  - {animal: track2, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track2, session: s2, age: adult, day: 2, settings: *linear_track}
  - {animal: track3, session: s1, age: adult, day: 1, settings: *linear_track}
  - {animal: track3, session: s2, age: adult, day: 2, settings: *linear_track}
