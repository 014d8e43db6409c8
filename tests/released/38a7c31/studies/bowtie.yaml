# A whole bowtie, from causes to consequences. Every figure is an illustration.
# One controller serves both the trip that prevents the release and the deluge that limits it,
# so when the trip has failed, the deluge is more likely to fail too.
format: 1
title: LPG sphere overfill
source: Illustrative figures

criteria:
  safety:
    segments:
      Fatalities: {tolerable: 1e-5/yr}
      Injury: {tolerable: 1e-4/yr}
  asset:
    kind: asset
    segments:
      Unit lost: {tolerable: 1e-4/yr}
      Repair: {tolerable: 1e-2/yr}

subsystems:
  LIC: {name: Level control loop, kind: bpcs, pfd: 0.1}
  operator:
    name: Operator answers the high-level alarm
    kind: operator
    human:                         # SPAR-H; factors that are left out are nominal
      diagnosis: {stress: high, complexity: moderate}
      action: {stress: high}
      after: wrong_line_up         # the same operator made the first mistake
      dependence: low
  LT: {name: High-level transmitter, kind: sensor, pfd: 2e-3}
  PLC: {name: Safety controller, kind: logic-solver, pfd: 1e-4}
  XV: {name: Inlet shut-off valve, kind: final-element, pfd: 3e-3}
  GD: {name: Gas detectors, kind: sensor, pfd: 0.01, coverage: 90%}
  DV: {name: Deluge valve and pump, kind: final-element, pfd: 0.02}

functions:
  trip: {name: High-level trip, needs: [LT, PLC, XV], allocate: true, proof_test: 1 yr}
  deluge: {name: Water deluge, needs: [GD, PLC, DV], effectiveness: 95%}

common_cause:
  level_taps: {name: Both level instruments see the same fluid, members: [LIC, LT], beta: 2%}

hazards:
  release:
    name: LPG is released from the sphere
    causes:
      control_fails:
        name: The level control loop fails
        frequency: 0.1/yr
        fails: [LIC]               # what follows is conditioned on this failure
        layers: [operator, trip]
        modifiers:
          ignition: {probability: 0.3, dimensions: [safety, asset]}
          occupancy: {probability: 0.5, dimensions: [safety]}
      wrong_line_up:
        name: The operator fills the wrong sphere
        kind: human
        human: {action: {procedures: poor}}
        opportunities: 100/yr
        enabling: {sphere nearly full: 0.2}
        layers: [LIC, operator, trip]
        modifiers:
          ignition: {probability: 0.3, dimensions: [safety, asset]}
          occupancy: {probability: 0.5, dimensions: [safety]}
      intrusion:
        name: An attacker takes over the control system
        kind: attack
        frequency: 2e-3/yr
        fails: [LIC, operator]     # the attacker also hides the alarm
        layers: [LIC, operator, trip]
        modifiers:
          ignition: {probability: 0.3, dimensions: [safety, asset]}
          occupancy: {probability: 0.5, dimensions: [safety]}
    consequences:
      safety:
        Fatalities: not deluge
        Injury: otherwise
      asset:
        Unit lost: not deluge
        Repair: otherwise

waivers:
  - code: credited-twice
    where: subsystems.PLC
    justification: The controller is shared on purpose, and the figures count it once.
