# A drilling blowout preventer near Lofoten. Figures: Zhou (2013), section 4.2.
# The subsea graph and the calculation both give level 3.
# The BOP's PFD is an illustration.
format: 1
title: Drilling BOP near Lofoten

settings:
  operations: 1/yr   # one well; a target against a limit per operation does not depend on the count

criteria:
  environment:
    kind: environment
    source: Zhou (2013), Tables 15 and 16
    restitution:     # gives the segments Serious, Significant, Moderate and Minor
      ratio: 5%
      scores: [8, 8, 9, 5, 5]   # shore, oil, resources, season, preparedness: 35, high vulnerability
      per: operation
      fields: 2
      facilities: 2
      operations: 10

subsystems:
  MUD: {name: Circulation of heavy mud, pfd: 0.2, source: "Zhou (2013), 4.2"}

functions:
  BOP:
    name: Close the blowout preventer
    pfd: 1.5e-4
    source: Illustration
    allocate: true
    assessments:
      as_printed:
        table: subsea-graph
        inputs: {release: R4, vulnerability: [8, 8, 9, 5, 5], safeguards: S2, initiating: I2}
      # The thesis's own numbers, 0.2 kicks per well and a mud system of PFD 0.2, fit neither S2 nor I2. Classed on
      # the safe side they give b: one function is not enough. Remove the three # below to see that govern.
      #from_numbers:
      #  table: subsea-graph
      #  inputs: {release: R4, vulnerability: [8, 8, 9, 5, 5], safeguards: [0.2], initiating: 0.2/operation}
      minimum-sil:
        inputs: {function: drilling-bop}

hazards:
  blowout:
    name: Blowout while drilling
    causes:
      kick: {frequency: 0.2/operation, layers: [MUD, BOP], source: "Zhou (2013), 4.2"}
    consequences:
      environment: Serious
