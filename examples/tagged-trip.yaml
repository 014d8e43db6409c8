# A trip built of its tags: 2oo3 transmitters, a logic solver, and two legs of a solenoid and a valve.
# One transmitter serves the control loop too. Every figure is an illustration: replace it with your own.
format: 1
title: Separator high-pressure trip, by its tags
source: Illustration

settings:
  route: iec-61511
  mission_time: 20 yr      # the plant's life; whatever has no overhaul is renewed only then

criteria:
  safety:
    segments:
      Fatality: {tolerable: 1e-5/yr}

devices:                   # failure data, once for each make
  transmitter: {lambda_du: 300 FIT, lambda_dd: 900 FIT, lambda_s: 400 FIT, mttr: 8 h, systematic_capability: 3}
  solenoid: {lambda_du: 600 FIT, lambda_s: 900 FIT, mttr: 8 h, systematic_capability: 3}
  valve:
    lambda_du: 1500 FIT
    lambda_s: 300 FIT
    mttr: 3 days
    proof_test_coverage: 90%
    overhaul: 10 yr
    useful_life: 15 yr     # it must be overhauled before this
    systematic_capability: 3

subsystems:
  # The tags: one physical item each, with its own tests.
  PT-101A: {device: transmitter, kind: sensor, proof_test: 1 yr, bypass_per_test: 2 h, name: Also serves the control loop}
  PT-101B: {device: transmitter, kind: sensor, proof_test: 1 yr, bypass_per_test: 2 h}
  PT-101C: {device: transmitter, kind: sensor, proof_test: 1 yr, bypass_per_test: 2 h}
  PLC:
    kind: logic-solver
    lambda_du: 10 FIT
    lambda_dd: 1000 FIT
    lambda_s: 1000 FIT
    mttr: 8 h
    proof_test: 2 yr
    systematic_capability: 3
  SOV-101: {device: solenoid, kind: final-element, proof_test: 1 yr}
  XV-101: {device: valve, kind: final-element, proof_test: 1 yr}
  SOV-102: {device: solenoid, kind: final-element, proof_test: 1 yr}
  XV-102: {device: valve, kind: final-element, proof_test: 1 yr}
  PSV-101: {name: Relief valve, kind: relief, pfd: 0.01, proof_test: 2 yr}

  # The votes: logic over tags. An inner list is a chain, of which all must work.
  sensors: {kind: sensor, vote: 2oo3, of: [PT-101A, PT-101B, PT-101C], beta: 5%}
  legs: {kind: final-element, vote: 1oo2, of: [[SOV-101, XV-101], [SOV-102, XV-102]], beta: 10%}

functions:
  PAHH-101:
    name: Close the inlet on high pressure
    needs: [sensors, PLC, legs]
    target: {sil: 2}

hazards:
  rupture:
    name: The separator ruptures
    causes:
      transmitter_reads_low:
        name: PT-101A reads low, and the control loop opens the inlet
        frequency: 0.01/yr
        fails: [PT-101A]   # the cause is this tag's failure, so the trip cannot count on it
        layers: [PAHH-101, PSV-101]
      rest_of_loop:
        name: The controller or its valve fails
        kind: bpcs
        frequency: 0.09/yr
        layers: [PAHH-101, PSV-101]
    consequences:
      safety: Fatality
