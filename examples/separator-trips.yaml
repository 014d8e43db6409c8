# Two trips on a separator, with all that their safety requirements specification needs. All figures are invented.
#     silforge run separator-trips.yaml --srs srs.pdf
format: 1
title: Inlet separator V-101
revision: A
source: Invented figures

criteria:
  safety:
    segments:
      Fatality: {tolerable: 1e-5/yr}

srs:  # holds for every function that does not say otherwise
  trip_principle: de-energise
  dangerous_together: None. Both trips may stand at once, as PSV-101 relieves a blocked-in vessel in a fire.
  permissives: None.
  manual_shutdown: Push buttons in the control room and at the unit's gate cut the power to the solenoids.
  reset: By hand, at the valve and then in the control room, once the measurement is back within its limit.
  fault_response: Every detected fault raises an alarm. If it is not repaired in the time given, the unit is shut down.
  start_up: The valves stay closed until the logic solver has passed its self-test and the trip is reset.
  plant_modes: Needed in start-up, production and shutdown. Not needed while the vessel is isolated and open.
  interfaces: The control system reads states and alarms over a one-way link, and cannot write to the logic solver.
  bypass_control: By key switch and under a permit, one transmitter at a time. A bypass is shown and logged.
  testing: Transmitters are tested against a reference on line. Valves are stroked, timed and leak-tested at a stop.
  application_program: Function blocks from the maker's library, with a cycle of at most 100 ms.
  environment: Outdoors, from -20 to 45 °C, in a salt atmosphere. Field devices are rated for zone 1.
  major_accident: The valves close on loss of air or power, and stay closed for 30 min in a pool fire.
  security: The logic solver has a network of its own. A change needs a key and a second person's approval.

devices:
  pressure transmitter: {lambda_du: 100 FIT, lambda_dd: 800 FIT, lambda_s: 300 FIT, mttr: 24 h, proof_test: 1 yr, type: B, response_time: 0.5 s, bypass_per_test: 2 h, useful_life: 25 yr}
  solenoid: {lambda_du: 300 FIT, lambda_s: 600 FIT, mttr: 24 h, proof_test: 1 yr, type: A, response_time: 0.2 s, overhaul: 10 yr, useful_life: 10 yr}
  ball valve:
    lambda_du: 1200 FIT
    lambda_s: 400 FIT
    mttr: 72 h
    partial_stroke: 3 months
    partial_stroke_coverage: 60%
    proof_test: 1 yr
    proof_test_coverage: 90%
    overhaul: 10 yr
    useful_life: 15 yr
    type: A
    response_time: 12 s

subsystems:
  PT-101:
    name: Separator pressure
    kind: sensor
    vote: 2oo3
    of: [PT-101A, PT-101B, PT-101C]
    beta: 5%
    degrades_to: 1oo2
    trip_point: 62 barg, rising
  PT-101A: {device: pressure transmitter}
  PT-101B: {device: pressure transmitter}
  PT-101C: {device: pressure transmitter}
  LT-102: {name: Separator level, kind: sensor, trip_point: "80%, rising", lambda_du: 250 FIT, lambda_dd: 2000 FIT, lambda_s: 500 FIT, mttr: 24 h, proof_test: 1 yr, type: B, response_time: 5 s, useful_life: 25 yr}
  PLC: {name: Safety controller, kind: logic-solver, lambda_du: 10 FIT, lambda_dd: 1500 FIT, lambda_s: 1500 FIT, mttr: 8 h, proof_test: 2 yr, type: B, on_detected: trip, response_time: 0.3 s, useful_life: 25 yr}
  inlet: {name: Inlet valves, kind: final-element, vote: 1oo2, of: [[SOV-101, XV-101], [SOV-102, XV-102]], beta: 10%}
  SOV-101: {device: solenoid}
  XV-101: {device: ball valve, action: Close}
  SOV-102: {device: solenoid}
  XV-102: {device: ball valve, action: Close}
  K-201: {name: Compressor breaker, kind: final-element, action: Open, lambda_du: 300 FIT, lambda_s: 500 FIT, mttr: 24 h, proof_test: 1 yr, type: A, response_time: 0.2 s, useful_life: 25 yr}
  PSV-101: {name: Relief valve, kind: relief, pfd: 0.01, proof_test: 2 yr}

functions:
  SIF-101:
    name: High-pressure trip
    description: Closes the inlet on high pressure, so that the separator does not burst.
    needs: [PT-101, PLC, inlet]
    allocate: true
    process_safety_time: 30 s
    max_spurious_trips: 0.1/yr
    srs:
      safe_state: No flow from the wells into V-101.
      measurements: 0 to 100 barg, within 0.5% of the span.
      success: One inlet valve is closed, and leaks less than 0.1 kg/s.
  SIF-102:
    name: High-level trip
    description: Stops the compressor on high level, so that no liquid reaches it.
    needs: [LT-102, PLC, K-201]
    allocate: true
    process_safety_time: 2 min
    max_spurious_trips: 0.1/yr
    srs:
      safe_state: Compressor K-201 is stopped.
      measurements: 0 to 100% of 2.4 m, within 2% of the span.
      success: The motor has no power.
      reset: By hand in the control room, once the suction line has been drained.

hazards:
  rupture:
    name: The separator bursts
    causes:
      blocked_outlet: {name: The gas outlet is blocked, frequency: 0.2/yr, layers: [SIF-101, PSV-101]}
    consequences: {safety: Fatality}
  carry_over:
    name: Liquid wrecks the compressor, and gas escapes
    causes:
      level_control:
        name: Level control fails
        frequency: 0.1/yr
        layers: [SIF-102]
        modifiers: {ignition: 0.1, occupancy: 0.2}
    consequences: {safety: Fatality}
