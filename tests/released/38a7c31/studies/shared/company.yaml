# What a company's studies share: each includes this file. All figures are illustrations.
criteria:
  safety:
    segments:   # worst first; lethality is the chance that the most exposed person dies
      Multiple fatalities: {fatalities: 10, lethality: 0.3}
      Single fatality: {fatalities: 1, lethality: 0.1}
      Serious injury: {fatalities: 0, tolerable: 1e-3/yr}
      Minor injury: {fatalities: 0, tolerable: 1e-2/yr}
    people:     # each bounds the sum over all hazards of a study
      individual_risk: 1e-5/yr
      pll: 2e-4/yr
      far: 1
      exposed_hours: 43800   # five people, all year
      fn_limit: 1e-3/yr      # for one or more deaths
      fn_slope: 2

tables:
  company-matrix:
    name: Company risk matrix
    example: true   # remove this once the cells are your own
    parameters:
      severity:
        classes: [Multiple fatalities, Single fatality, Serious injury, Minor injury]   # worst first
      demand:
        description: How often the harm would occur without the function
        unit: /yr
        classes:
          frequent: {min: 1e-2, max: 0.1}
          occasional: {min: 1e-3, max: 1e-2}
          rare: {max: 1e-3}
    cells:   # frequent, occasional, rare
      Multiple fatalities: [4, 3, 2]
      Single fatality: [3, 2, 1]
      Serious injury: [2, 1, a]
      Minor injury: [1, a, none]
