# One function by a company's matrix, the risk graph and the calculation, against criteria for people.
# The criteria and the matrix come from a file that several studies share. All figures are illustrations.
format: 1
title: Gas compressor overpressure
include: [shared/company.yaml]

subsystems:
  PSV: {name: Relief valve, kind: relief, pfd: 0.01, source: Illustration}

functions:
  PAHH:
    name: High discharge pressure trip
    pfd: 8e-4
    source: Illustration
    allocate: true
    assessments:
      company-matrix:
        inputs: {severity: Multiple fatalities, demand: 2e-3/yr}
      risk-graph:
        inputs:
          people: 10
          vulnerability: 1   # rupture or explosion
          occupancy: 100%
          avoidance: P2
          demand: 2e-3/yr
          D: 0.1/yr

hazards:
  rupture:
    name: Rupture of the discharge line
    causes:
      blocked_outlet: {frequency: 0.2/yr, layers: [PAHH, PSV], source: Illustration}
    consequences:
      safety: Multiple fatalities
