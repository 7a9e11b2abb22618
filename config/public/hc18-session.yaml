# What the files of an hc-18 session leave unsaid. Position is in pixels; the loop sets the scale.
track: {shape: circular, length_cm: 600}
position: {rate_hz: 39.0625}
epochs:
  - {name: baseline, kind: sleep, match: SleepBaseline}
  - {name: passive1, kind: run, match: PassiveForward, block: 1, condition: Passive 1}
  - {name: sleep1, kind: sleep, match: SleepPassiveForward, block: 1}
  - {name: active, kind: run, match: PseudoActiveForward, condition: Active}
  - {name: sleep2, kind: sleep, match: SleepPseudoActiveForward}
  - {name: passive2, kind: run, match: PassiveForward, block: 2, condition: Passive 2}
  - {name: sleep3, kind: sleep, match: SleepPassiveForward, block: 2}
