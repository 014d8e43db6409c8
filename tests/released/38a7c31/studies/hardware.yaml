# The keys of hardware that the examples leave out. Every figure is an illustration.
format: 1
title: Hardware over time
revision: B
authors: [A. Engineer, B. Assessor]
name: Hardware
description: Votes, tests and given targets.
source: Illustration
reference: SRS-1
notes: No hazards.

settings: {hardware_model: time-dependent, route: 2H, on_boundary: lower}

devices:
  split: &split
    lambda_du: 4e-7/h
    lambda_dd: 800 FIT
    lambda_sd: 300 FIT
    lambda_su: 200 FIT
    mttr: 8 h
    mrt: 1 d
    proof_test: 1 yr
    first_test: 6 months
    type: B
    systematic_capability: 3
  total: &total
    lambda_total: 4e-6/h
    safe_fraction: 50%
    diagnostic_coverage: 20%
    mttr: 24 h
    proof_test: 1 yr
    proof_test_coverage: 90%
    overhaul: 4 yr
    partial_stroke: 3 months
    partial_stroke_coverage: 60%
    type: A
  dangerous: &dangerous {lambda_d: 1e-6/h, lambda_s: 1e-6/h, diagnostic_coverage: 90%, mttr: 8 h, proof_test: 1 yr, type: B}

subsystems:
  PT: *split
  XV: {<<: *total, vote: 1oo2, beta: 5%, staggered: yes}
  CPU: {<<: *dangerous, vote: 1oo2D, beta: 2%, beta_d: 1%, comparison_efficiency: 98%, on_detected: trip}
  TT: {device: dangerous, vote: 2oo3, beta: 5%, beta_multiplier: pds, on_detected: continue}
  mixed: {vote: 1oo3, beta: 2%, channels: [*split, *total, *dangerous]}
  pair: {vote: 1oo2, beta: 2%, channels: [split, {device: dangerous, proof_test: 6 months}]}
  relay: {pfd: 1e-4, pfh: 2e-8/h}
  isolation: {tree: {file: isolation-tree.xml, top: NoIsolation, mission_time: 1 yr}}

functions:
  trip: {kind: sis, needs: [PT, CPU, XV], route: 1H, target: {sil: 2}, mode: low}
  control: {needs: TT and relay, target: {pfh: 1e-7/h}, mode: high, demand: 5/yr}
  backup: {needs: (mixed or pair) and isolation, target: {pfd: 1e-2}}
  interlock: {pfd: 1e-3, pfh: 5e-8/h, mode: continuous, target: {sil: 3}}
