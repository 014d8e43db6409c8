tables:
  extended-risk-matrix:
    name: Extended risk matrix
    source: Kosmowski, Table 2
    parameters:
      fatalities:
        from_hazards: consequence
        classes:
          NE: {above: 10, max: 100, description: Many fatalities}
          ND: {above: 1, max: 10, description: Several fatalities}
          NC: {above: 0.1, max: 1, description: Single fatality}
          NB: {above: 1e-2, max: 0.1, description: More injuries}
          NA: {above: 1e-3, max: 1e-2, description: Injury}
      measures:
        description: The probability that other safety measures fail to avoid the event
        unit: probability
        from_hazards: other-layers
        classes:
          z: {value: 1}
          y: {value: 0.1}
          x: {value: 0.01}
      frequency:
        description: How often the unwanted event occurs
        unit: /yr
        from_hazards: initiating
        classes:
          W3: {above: 1, max: 10, description: Frequent}
          W2: {above: 0.1, max: 1, description: Probable}
          W1: {above: 1e-2, max: 0.1, description: Occasional}
          W0: {above: 1e-3, max: 1e-2, description: Seldom}
          W-1: {above: 1e-4, max: 1e-3, description: Remote}
    calibration: {tolerable: 1e-3, tolerated: none}
    cells:  # where the printed table departs from its own rule
      NA: [a, none, none, none, none]
      NE, x, W3: b
      NB, z, W0: none
      NC, z, W-1: none
