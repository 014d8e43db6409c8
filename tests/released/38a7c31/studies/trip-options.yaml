# A trip that misses its target, and what could be bought to mend that. Every figure is an illustration.
# Try: silforge options, and silforge optimise
format: 1
title: Separator overpressure, with options
source: Illustrative figures

criteria:
  safety:
    segments:
      Fatalities: {tolerable: 1e-5/yr, fatalities: 2}
  asset:
    kind: asset
    segments:
      Vessel lost: {tolerable: 1e-4/yr, loss: 40M}   # without the value of any lives

subsystems:
  PT: {name: Pressure transmitter, lambda_du: 400 FIT, proof_test: 1 yr}
  PLC: {name: Safety controller, pfd: 1e-4}
  XV: {name: Inlet valve, lambda_du: 2000 FIT, proof_test: 1 yr}
  PSV: {name: Relief valve, kind: relief, pfd: 0.05}

functions:
  trip: {name: High-pressure trip, needs: [PT, PLC, XV], allocate: true}

hazards:
  rupture:
    causes:
      blocked_outlet:
        frequency: 0.3/yr
        layers: [trip, PSV]
        modifiers:
          occupancy: {probability: 0.25, dimensions: [safety]}
    consequences:
      safety: Fatalities
      asset: Vessel lost

economics:
  currency: EUR
  life: 30 yr
  discount_rate: 5%
  value_of_life: 2M
  disproportion: 1.5

options:
  second_valve:
    name: A second inlet valve
    capital: 60k
    yearly_cost: 2k
    set: {XV.vote: 1oo2, XV.beta: 10%}       # "set" changes something that exists
  second_transmitter:
    name: A second transmitter
    capital: 8k
    yearly_cost: 400
    set: {PT.vote: 1oo2, PT.beta: 5%}
  test_quarterly:
    name: Test the valve every 3 months
    yearly_cost: 9k
    set: {XV.proof_test: 3 months}
  test_twice:
    name: Test the valve every 6 months      # changes the same value as test_quarterly, so only one is bought
    yearly_cost: 3k
    set: {XV.proof_test: 6 months}
  alarm:
    name: An independent alarm, and a drill for it
    capital: 90k
    yearly_cost: 5k
    add:                                     # "add" brings in new items, and new names for a list
      subsystems.PAH: {kind: alarm, pfd: 0.1}
      rupture.causes.blocked_outlet.layers: PAH
  fence:
    name: Keep people away from the separator
    capital: 15k
    set: {rupture.causes.blocked_outlet.modifiers.occupancy: 0.1}
