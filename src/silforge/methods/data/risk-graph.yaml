tables:
  risk-graph:
    name: Risk graph and calibrated risk graph
    source: >-
      Parameters from Zhou (2013), Tables 6 and 7, after IEC 61508 and IEC 61511.
      The cells follow IEC 61511-3 Figure D.1. They and the weight of P1 are recalled, not checked against a text.
      IEC 61508-5 Figure E.2 is recalled to use the names C1 to C4 too, and to ask more in many cells.
    example: true
    parameters:
      consequence:
        description: As a number, fatalities = people present * their vulnerability (0.01, 0.1, 0.5 or 1)
        factors: [people, vulnerability]
        from_hazards: consequence
        classes:
          C4: {aliases: CD, above: 1, description: Very many people killed}
          C3: {aliases: CC, min: 0.1, max: 1, description: Death to several people}
          C2: {aliases: CB, min: 0.01, max: 0.1, description: "Serious permanent injury, or death to one person"}
          C1: {aliases: CA, description: Minor injury}
      occupancy:
        description: The share of time for which the zone is occupied
        unit: probability
        classes:
          F2: {aliases: FB, min: 0.1, max: 1, description: Frequent to permanent exposure}
          F1: {aliases: FA, below: 0.1, description: Rare to more frequent exposure}
      avoidance:
        description: Whether those exposed can avoid the harm when the function fails
        classes:
          P2: {aliases: PB, weight: 1, description: Almost impossible}
          P1:
            aliases: PA
            weight: 0.1
            description: Possible
            conditions:
              alerted: the operator is alerted when the function has failed
              escape: means to avoid the hazard or to escape exist apart from the function
              time: over an hour, or surely enough time, lies between the alert and the event
      demand:
        description: How often the event would occur without this function, against the calibration factor D
        unit: /yr
        scale: D
        from_hazards: demand
        classes:
          W3: {min: 1, max: 10, description: Relatively high probability}
          W2: {min: 0.1, max: 1, description: Slight probability}
          W1: {below: 0.1, description: Very slight probability}
    cells:
      C4, F2, P2: [b, 4, 3]
      C4, F2, P1: [4, 3, 2]
      C4, F1, P2: [4, 3, 2]
      C4, F1, P1: [3, 2, 1]
      C3, F2, P2: [4, 3, 2]
      C3, F2, P1: [3, 2, 1]
      C3, F1, P2: [3, 2, 1]
      C3, F1, P1: [2, 1, a]
      C2, F2, P2: [3, 2, 1]
      C2, F2, P1: [2, 1, a]
      C2, F1, P2: [2, 1, a]
      C2, F1, P1: [1, a, none]
      C1: [a, none, none]
