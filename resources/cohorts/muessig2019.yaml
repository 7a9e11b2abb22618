# Ten pups from P17 to P32 and two adults, in an open field and on a square track, planted with the
# trends that Muessig et al. (2019) report: with age, pairs need less co-firing to be reactivated,
# replay moves faster, and theta sweeps lengthen. Pups are up to two days ahead of or behind their
# age, in replay and in sweeps alike. docs/simulation.md explains the keys.
simulator: place

settings:
  epochs:
    - {name: pre, kind: sleep, duration_s: 160}
    - {name: open_field, kind: run, duration_s: 240, open_field: true}
    - {name: post_open_field, kind: sleep, duration_s: 160}
    - {name: track, kind: run, duration_s: 200}
    - {name: post_track, kind: sleep, duration_s: 160}
  track: {shape: square, length_cm: 250, open_field_cm: 62.5}
  behaviour: {speed_cm_s: 12, pause_s: 2}
  cells: {pyramidal: 40, field_sd_cm: 10, field_jitter_cm: 2}
  sleep: {wake_s: 8, nrem_s: 130, rem_s: 35}
  lfp: {channels: 1}
  bursts: {sleep_rate_hz: 0.4, awake_rate_hz: 0.2}
  plantings:
    post_open_field: {assemblies_per_burst: 1.5}

presets:
  adult: &adult
    track: {length_cm: 400}
    behaviour: {speed_cm_s: 24}
    cells: {pyramidal: 50, field_sd_cm: 11}
    theta: {frequency_hz: 8.5}
    plantings:
      post_open_field: {cofiring_threshold: 8}
      track: {sweep_cm: 40}
      post_track: {trajectory_share: 0.55, speed_cm_s: 700}

sessions:
  - animal: pup01
    session: day1
    age: P17
    settings:
      theta: {frequency_hz: 6.4}
      plantings:
        post_open_field: {cofiring_threshold: 36}
        track: {sweep_cm: 0}
        post_track: {stationary_share: 0.5, trajectory_share: 0.05, speed_cm_s: 40}
  - animal: pup02
    session: day1
    age: P18
    settings:
      theta: {frequency_hz: 6.5}
      plantings:
        post_open_field: {cofiring_threshold: 34}
        track: {sweep_cm: 6}
        post_track: {stationary_share: 0.35, trajectory_share: 0.2, speed_cm_s: 140}
  - animal: pup03
    session: day1
    age: P19
    settings:
      theta: {frequency_hz: 6.6}
      plantings:
        post_open_field: {cofiring_threshold: 32}
        track: {sweep_cm: 0}
        post_track: {stationary_share: 0.5, trajectory_share: 0.05, speed_cm_s: 40}
  - animal: pup04
    session: day1
    age: P20
    settings:
      theta: {frequency_hz: 6.7}
      plantings:
        post_open_field: {cofiring_threshold: 30}
        track: {sweep_cm: 11}
        post_track: {stationary_share: 0.25, trajectory_share: 0.3, speed_cm_s: 210}
  - animal: pup05
    session: day1
    age: P22
    settings:
      theta: {frequency_hz: 7.0}
      plantings:
        post_open_field: {cofiring_threshold: 24}
        track: {sweep_cm: 6}
        post_track: {stationary_share: 0.35, trajectory_share: 0.2, speed_cm_s: 140}
  - animal: pup06
    session: day1
    age: P23
    settings:
      theta: {frequency_hz: 7.1}
      plantings:
        post_open_field: {cofiring_threshold: 22}
        track: {sweep_cm: 17}
        post_track: {stationary_share: 0.1, trajectory_share: 0.45, speed_cm_s: 310}
  - animal: pup07
    session: day1
    age: P24
    settings:
      theta: {frequency_hz: 7.2}
      plantings:
        post_open_field: {cofiring_threshold: 20}
        track: {sweep_cm: 11}
        post_track: {stationary_share: 0.25, trajectory_share: 0.3, speed_cm_s: 210}
  - animal: pup08
    session: day1
    age: P26
    settings:
      theta: {frequency_hz: 7.4}
      plantings:
        post_open_field: {cofiring_threshold: 16}
        track: {sweep_cm: 24}
        post_track: {stationary_share: 0, trajectory_share: 0.55, speed_cm_s: 410}
  - animal: pup09
    session: day1
    age: P29
    settings:
      theta: {frequency_hz: 7.7}
      plantings:
        post_open_field: {cofiring_threshold: 14}
        track: {sweep_cm: 22}
        post_track: {stationary_share: 0, trajectory_share: 0.55, speed_cm_s: 380}
  - animal: pup10
    session: day1
    age: P32
    settings:
      theta: {frequency_hz: 8.1}
      plantings:
        post_open_field: {cofiring_threshold: 12}
        track: {sweep_cm: 32}
        post_track: {stationary_share: 0, trajectory_share: 0.55, speed_cm_s: 550}
  - {animal: rat01, session: day1, age: adult, settings: *adult}
  - {animal: rat02, session: day1, age: adult, settings: *adult}
