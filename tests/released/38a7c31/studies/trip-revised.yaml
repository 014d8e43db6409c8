# A revision of trip-options.yaml, to compare with it. Every figure is an illustration.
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
  XV: {name: Inlet valve, lambda_du: 2000 FIT, proof_test: 6 months}
  PSV: {name: Relief valve, kind: relief, pfd: 0.05}

functions:
  trip: {name: High-pressure trip, needs: [PT, PLC, XV], allocate: true}

hazards:
  rupture:
    causes:
      blocked_outlet:
        frequency: 0.03/yr
        layers: [trip, PSV]
        modifiers:
          occupancy: {probability: 0.25, dimensions: [safety]}
    consequences:
      safety: Fatalities
      asset: Vessel lost
