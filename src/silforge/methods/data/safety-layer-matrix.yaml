tables:
  safety-layer-matrix:
    name: Safety layer matrix
    source: Zhou (2013), Figure 4, after IEC 61511-3
    notes: >-
      IEC 61511-3 is recalled to have 1 at (1 layer, Serious, low). The printed 2 is the safer and is kept.
      Zhou does not say that the function itself is among the layers. The standard is recalled to say so, and his
      figure has no row for none.
    parameters:
      layers:
        description: Independent protection layers, this function included, each of at least tenfold risk reduction
        lower_is_worse: true
        from_hazards: all-layers
        classes:
          "1": {value: 1}
          "2": {value: 2}
          "3": {value: 3}
      severity:
        from_hazards: consequence
        classes: [Catastrophic, Serious, Minor]
      likelihood:
        description: How likely the event is with none of those layers in service
        classes: [high, moderate, low]
    cells:
      1, Catastrophic: [3a, 3b, 3b]
      1, Serious: [3b, 2, 2]
      1, Minor: [2, 1, c]
      2, Catastrophic: [3b, 2, 1]
      2, Serious: [2, 1, c]
      2, Minor: [1, c, c]
      3, Catastrophic: [1, 1, c]
      3, Serious: none
      3, Minor: none
