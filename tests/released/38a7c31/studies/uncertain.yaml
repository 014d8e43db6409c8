# A trip whose figures are uncertain. Every figure is an illustration.
#   silforge run          takes each distribution's mean, and the 70% upper bound of field data
#   silforge uncertainty  samples them, and gives the target at a confidence
#   silforge why          shows which inputs would change the SIL or the verdict
format: 1
title: Reactor overpressure, with uncertain figures
source: Illustrative figures

criteria:
  safety:
    segments:
      Fatality: {tolerable: 1e-5/yr}

devices:  # all channels of a device take the same draw
  transmitter:
    lambda_du: {failures: 2, hours: 3e6}  # the site's own records
    proof_test: 1 yr
  valve:
    lambda_du: {distribution: lognormal, mean: 2e-6/h, error_factor: 3}
    proof_test: 1 yr

subsystems:
  PT: {name: Pressure transmitters, device: transmitter, vote: 2oo3, beta: 5%}
  PLC: {name: Safety controller, kind: logic-solver, pfd: 5e-5}
  XV:
    name: Feed shut-off valves
    device: valve
    vote: 1oo2
    beta: {distribution: triangular, low: 2%, mode: 10%, high: 15%}
  PSV:
    name: Relief valve
    kind: relief
    pfd: {distribution: lognormal, mean: 0.02, error_factor: 5}
  operator:
    name: Operator answers the temperature alarm
    kind: operator
    pfd: {distribution: beta, alpha: 2, beta: 8}

functions:
  trip: {name: High-pressure trip, needs: [PT, PLC, XV], allocate: true}

hazards:
  rupture:
    name: The reactor bursts
    causes:
      cooling_lost:
        frequency: {distribution: gamma, shape: 2, mean: 0.5/yr}
        layers: [operator, trip, PSV]
        modifiers:
          occupancy: {distribution: uniform, low: 0.2, high: 0.8}
      outlet_blocked:
        frequency: {distribution: lognormal, median: 0.2/yr, error_factor: 3}
        layers: [trip, PSV]
        modifiers: {occupancy: 1}
    consequences:
      safety: Fatality
