tables:
  hazard-matrix:
    name: Hazard matrix
    source: Classes from Zhou (2013), Tables 3 and 4. The cells are recalled, not checked against a text.
    example: true
    parameters:
      consequence:
        description: As a number, the time that the sea needs to recover
        unit: yr
        from_hazards: consequence
        classes:
          Catastrophic: {above: 10, description: Restitution takes over 10 years}
          Serious: {min: 1, max: 10, description: Restitution takes 1 to 10 years}
          Minor: {min: 0.0833, max: 1, description: Restitution takes a month to a year}
      likelihood:
        description: How often the event occurs with the other layers but without this function
        unit: /yr
        from_hazards: demand
        classes:
          high: {above: 1e-2}
          moderate: {min: 1e-4, max: 1e-2}
          low: {below: 1e-4}
    cells:
      Catastrophic: [3a, 3b, 3b]
      Serious: [3b, 2, 1]
      Minor: [2, 1, none]
