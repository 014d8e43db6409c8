# The keys of criteria, tables, common cause and costs that the examples leave out. Every figure is an illustration.
format: 1
title: Criteria and tables

settings: {rounding: significant-figure}

criteria:
  safety:
    rule: collective
    applies_to: study
    segments:
      Major: {tolerable: 1e-5/yr, severity: 10, fatalities: 3}
      Minor: {tolerable: 1e-3/yr, severity: 1, fatalities: 0}
    people: {individual_risk: 1e-5/yr, headcount: 20, fn_limit: 1e-4/yr, fn_at: 2, fn_slope: 1, applies_to: hazard}
  sea:
    kind: environment
    applies_to: cause
    restitution: {ratio: 5%, basis: upper, vulnerability: medium, per: region}
    segments:
      Blowout: {volume: 150000 m3}
      Leak: {restitution_time: 2 yr}

subsystems:
  A: {pfd: 0.025}
  B: {pfd: {distribution: gamma, shape: 2, scale: 0.01}}
  C: {pfd: 0.05}

functions:
  trip:
    pfd: 4e-3
    allocate: true
    cost: {points: {0.1: 0, 0.01: 20k, 1e-4: 200k}}
    assessments:
      site: {inputs: {harm: high, exposure: rare, alerted: yes, demand: 0.05/yr}}
      product: {inputs: {deaths: 3, rate: 0.1/yr, enablers: [0.1], site: [2, 3], barriers: 1}}
      least: {inputs: {function: shutdown}, kind: asset, review: Design review 4}
      extended-risk-matrix: {inputs: {fatalities: ND, measures: z, frequency: W0}, aversion: 2}
      again: {table: site, calibrate: safety, inputs: {harm: low, exposure: often, demand: 0.05/yr}}
  detection:
    needs: atleast(2, A, B, C)
    coverage: 95%
  shutdown: {pfd: 0.02, allocate: true, cost: {per_decade: 30k, from_pfd: 0.05, best_pfd: 1e-4}}

common_cause:
  supply:
    members: [A, B]
    basis: geometric
    checklist:
      shared_parts: no
      shared_utilities: yes
      diverse_technology: yes
      diverse_sensing: no
      separate_testing: yes
      separate_maintainers: no
      trained_designers: yes
      trained_maintainers: yes
      same_environment: yes
      shared_procedures: no

hazards:
  leak:
    operations: 12/yr
    causes:
      transfer: {kind: equipment, frequency: 0.002/operation, layers: [trip], reference: HAZOP 3.1}
      impact: {kind: external, frequency: {failures: 1, hours: 200 yr, confidence: 90%}, layers: [shutdown]}
    consequences:
      safety: {Major: not detection, Minor: otherwise}
      sea: {Blowout: not detection, Leak: otherwise}

tables:
  site:
    kind: safety
    parameters:
      harm:
        classes: {high: {segment: Major}, low: {segment: Minor, example: true}}
      exposure:
        classes: {often: {weight: 1}, rare: {weight: 0.1, conditions: {alerted: The operator is alerted}}}
      demand:
        unit: /yr
        classes: {often: {min: 0.1, max: 1}, seldom: {max: 0.1}}
    calibration: {criteria: safety, tolerated: none}
  product:
    parameters:
      deaths:
        classes: {many: {value: 10}, one: {value: 1}}
      rate:
        unit: /yr
        reduced_by: enablers
        classes: {often: {min: 0.1, max: 1}, seldom: {max: 0.1}}
      site:
        scores: [exposed, remote]
        classes: {bad: {min: 11, max: 20, weight: 1}, good: {min: 2, max: 10, weight: 0.1}}
      barriers:
        lower_is_worse: true
        classes: {none: {value: 0, weight: 1}, some: {value: 1, weight: 0.1}}
    calibration: {tolerable: 1e-3, aversion: 1.5}
  scaled:
    parameters:
      harm:
        factors: [people, vulnerability]
        classes: {many: {min: 1, max: 10}, few: {max: 1}}
      demand:
        unit: /yr
        scale: D
        classes: {often: {min: 1, max: 10}, seldom: {max: 1}}
    cells: {many: [3, 2], few: [1, a]}
  least:
    minimum: true
    parameters:
      function: {classes: [isolation, shutdown]}
    cells: {isolation: 3, shutdown: 2}

economics: {currency: EUR, life: 20 yr, discount_rate: 4%, value_of_life: 2M, lives_in: [safety]}

options:
  better_trip: {capital: 40k, set: {trip.pfd: 1e-4}, excludes: [no_shutdown]}
  no_shutdown: {yearly_saving: 2k, remove: [leak.causes.impact.layers.shutdown]}
