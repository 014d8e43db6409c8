tables:
  subsea-graph:
    name: Subsea risk graph
    kind: environment
    source: Zhou (2013), chapter 4, calibrated to the activity rows of Tables 12 and 16
    parameters:
      release:
        unit: m3
        from_hazards: consequence
        classes:
          R4: {min: 100000, segment: Serious}
          R3: {min: 1000, max: 10000, segment: Significant}
          R2: {min: 100, max: 1000, segment: Moderate}
          R1: {min: 10, max: 100, segment: Minor}
      vulnerability:
        description: The sum of five scores, each from 1 (least vulnerable) to 10
        scores: [shore, oil, resources, season, preparedness]
        classes:
          V2: {min: 35, max: 50, description: High}
          V1: {min: 5, max: 34, description: Low (5 to 19) or medium (20 to 34)}
      safeguards:
        description: As numbers, the PFD of each independent layer
        unit: layers
        from_hazards: other-layers
        classes:
          S3: {value: 1, description: No independent layer}
          S2: {value: 0.1, description: One independent layer}
          S1: {value: 0.01, description: Two or more independent layers}
      initiating:
        description: How often the initiating event occurs; a yearly figure is divided by operations
        unit: /operation
        reduced_by: enablers
        from_hazards: initiating
        classes:
          I4: {value: 1}
          I3: {value: 0.1}
          I2: {value: 0.01}
          I1: {value: 0.001}
    calibration:
      criteria: {V2: high-vulnerability, V1: medium-vulnerability}

criteria:
  high-vulnerability:
    kind: environment
    restitution: {ratio: 5%, vulnerability: high, per: operation, fields: 2, facilities: 2, operations: 10}
  medium-vulnerability:
    kind: environment
    restitution: {ratio: 5%, vulnerability: medium, per: operation, fields: 2, facilities: 2, operations: 10}
