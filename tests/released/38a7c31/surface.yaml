# What the release offered. Its JSON keys are those of the files in json/.
# Under python stand the names of each function's arguments. In a study, * is any name or any entry of a list.
commands:
  run: [--all, --json, --report, --states, --workbook]
  check: [--json]
  new: [--force]
  serve: [--no-browser, --port]
  convert: [--column, --force, --sheet]
  diff: [--all, --json]
  why: [--all, --function, --hazard, --json, --top]
  uncertainty: [--all, --confidence, --json, --samples, --seed]
  options: [--all, --json, --sets, --targets]
  optimise: [--function, --json]
  lookup: [--aversion, --calibrate, --json, --study, --yaml]
  tree: [--cut-sets, --importance, --json, --mean, --mission-time, --samples, --seed, --top]
  selftest: []
examples: [bop, bowtie, gas-compressor, high-pressure-trip, starter, subsea-separator, trip-options, tunnel, tunnel-costs,
  uncertain]
all: [Result, Study, StudyError, __version__, analyse, build, load]
python:
  silforge.Result: null
  silforge.Study: null
  silforge.StudyError: null
  silforge.__version__: null
  silforge.analyse: [study]
  silforge.build: [data]
  silforge.load: [path]
  silforge.analysis.why.explain: [result, hazards, functions, top, most, sensitivity]
  silforge.analysis.uncertainty.simulate: [result, samples, seed, confidence, progress]
  silforge.report.html.render_report: [result]
  silforge.formats.importing.import_file: [content, name, columns, sheet]
routes:
  GET: ['']
  POST: [api/open, api/stamp, api/start, api/view, api/save, api/merge, api/download, api/import]
finding_codes: [beta-assumed, beyond-sil-4, block-hides-sharing, bpcs-cause-rate, bpcs-credit, bpcs-layers, cell-below-calibration,
  comparison-assumed, condition-not-met, credited-twice, criterion-missed, criterion-missed-at-target, demand-outruns-tests,
  device-type-missing, diagnostics-not-acted-on, example-table, formula-optimistic, formula-out-of-range, function-not-used,
  high-demand, human-dependence, inside-target-not-met, least-cost-not-used, level-needs-review, level-not-met, limits-not-assessed,
  methods-disagree, minimum-sil-deviation, missing-figure, mission-time-short, more-operations-than-divided, no-consequences,
  no-credit, no-source, on-sil-boundary, outside-table, pfd-taken-as-constant, pfh-lowered-by-downtime, pfh-missing, point-estimate,
  rate-form-low, rests-on-impossible-target, rule-never-holds, safer-class, shared-coverage, shared-environmental-limit,
  shutdown-assumed, sil-limited, small-modifiers, staggering-not-credited, table-demand-high, table-gap, table-not-monotone,
  table-overlap, target-not-tight, target-unreachable, test-cycle-cut, tests-drift-apart, unknown-kind, unlikely-beta,
  unlikely-rate, unlikely-times, unscoped-modifier, unused-waiver, weak-layer]
study_keys:
  .: [authors, common_cause, criteria, description, devices, economics, format, functions, hazards, include, name, notes,
    options, reference, revision, settings, source, subsystems, tables, title, waivers]
  common_cause.*: [basis, beta, checklist, description, members, name, notes, reference, source]
  common_cause.*.checklist: [diverse_sensing, diverse_technology, same_environment, separate_maintainers, separate_testing,
    shared_parts, shared_procedures, shared_utilities, trained_designers, trained_maintainers]
  criteria.*: [applies_to, description, kind, name, notes, people, reference, restitution, rule, segments, source]
  criteria.*.people: [applies_to, description, exposed_hours, far, fn_at, fn_limit, fn_slope, headcount, individual_risk,
    name, notes, pll, reference, source]
  criteria.*.restitution: [basis, description, facilities, fields, name, notes, operations, per, ratio, reference, scores,
    source, vulnerability]
  criteria.*.segments.*: [description, fatalities, lethality, loss, name, notes, reference, restitution_time, severity,
    source, tolerable, volume]
  devices.*: [description, diagnostic_coverage, first_test, lambda_d, lambda_dd, lambda_du, lambda_s, lambda_sd, lambda_su,
    lambda_total, mrt, mttr, name, notes, overhaul, partial_stroke, partial_stroke_coverage, proof_test, proof_test_coverage,
    reference, safe_fraction, source, systematic_capability, type]
  economics: [currency, description, discount_rate, disproportion, life, lives_in, name, notes, reference, source, value_of_life]
  functions.*: [allocate, assessments, cost, coverage, demand, description, effectiveness, kind, mode, name, needs, notes,
    pfd, pfh, proof_test, reference, route, source, target]
  functions.*.assessments.*: [aversion, calibrate, description, inputs, kind, name, notes, reference, review, source,
    table]
  functions.*.cost: [best_pfd, from_pfd, per_decade, points]
  functions.*.target: [pfd, pfh, sil]
  hazards.*: [causes, consequences, description, frequency, name, notes, operations, reference, source]
  hazards.*.causes.*: [description, enabling, fails, frequency, human, kind, layers, modifiers, name, notes, opportunities,
    reference, source]
  hazards.*.causes.*.human: [action, after, dependence, diagnosis]
  hazards.*.causes.*.modifiers.*: [description, dimensions, name, notes, probability, reference, source]
  options.*: [add, capital, description, excludes, name, notes, reference, remove, set, source, yearly_cost, yearly_saving]
  settings: [hardware_model, on_boundary, operations, rounding, route]
  subsystems.*: [beta, beta_d, beta_multiplier, channels, comparison_efficiency, cost, coverage, description, device,
    diagnostic_coverage, first_test, human, kind, lambda_d, lambda_dd, lambda_du, lambda_s, lambda_sd, lambda_su, lambda_total,
    mrt, mttr, name, notes, on_detected, overhaul, partial_stroke, partial_stroke_coverage, pfd, pfh, proof_test, proof_test_coverage,
    reference, safe_fraction, source, staggered, systematic_capability, tree, type, vote]
  subsystems.*.channels.*: [description, device, diagnostic_coverage, first_test, lambda_d, lambda_dd, lambda_du, lambda_s,
    lambda_sd, lambda_su, lambda_total, mrt, mttr, name, notes, overhaul, partial_stroke, partial_stroke_coverage, proof_test,
    proof_test_coverage, reference, safe_fraction, source, systematic_capability, type]
  subsystems.*.cost: [best_pfd, from_pfd, per_decade, points]
  subsystems.*.human: [action, after, dependence, diagnosis]
  subsystems.*.tree: [file, mission_time, top]
  tables.*: [calibration, cells, description, example, kind, minimum, name, notes, parameters, reference, source]
  tables.*.calibration: [aversion, criteria, description, name, notes, reference, source, tolerable, tolerated]
  tables.*.parameters.*: [classes, description, factors, lower_is_worse, name, notes, reduced_by, reference, scale, scores,
    source, unit]
  tables.*.parameters.*.classes.*: [conditions, description, example, max, min, name, notes, reference, segment, source,
    value, weight]
  waivers.*: [code, justification, where]
study_choices:
  common_cause.*.basis: [minimum, geometric]
  common_cause.*.checklist.diverse_sensing: [true, false, 'yes', 'no']
  common_cause.*.checklist.diverse_technology: [true, false, 'yes', 'no']
  common_cause.*.checklist.same_environment: [true, false, 'yes', 'no']
  common_cause.*.checklist.separate_maintainers: [true, false, 'yes', 'no']
  common_cause.*.checklist.separate_testing: [true, false, 'yes', 'no']
  common_cause.*.checklist.shared_parts: [true, false, 'yes', 'no']
  common_cause.*.checklist.shared_procedures: [true, false, 'yes', 'no']
  common_cause.*.checklist.shared_utilities: [true, false, 'yes', 'no']
  common_cause.*.checklist.trained_designers: [true, false, 'yes', 'no']
  common_cause.*.checklist.trained_maintainers: [true, false, 'yes', 'no']
  criteria.*.applies_to: [cause, hazard, study]
  criteria.*.kind: [safety, environment, asset]
  criteria.*.people.applies_to: [cause, hazard, study]
  criteria.*.restitution.basis: [average, upper]
  criteria.*.restitution.per: [region, field, facility, operation]
  criteria.*.restitution.vulnerability: [low, medium, high, high-strict]
  criteria.*.rule: [each-segment, collective]
  devices.*.type: [A, B]
  functions.*.allocate: [true, false, 'yes', 'no']
  functions.*.assessments.*.kind: [safety, environment, asset]
  functions.*.mode: [low, high, continuous]
  functions.*.route: [1H, 2H, iec-61511]
  hazards.*.causes.*.human.dependence: [zero, low, moderate, high, complete]
  hazards.*.causes.*.kind: [equipment, bpcs, human, external, attack, other]
  settings.hardware_model: [iec-61508-6, time-dependent]
  settings.on_boundary: [higher, lower]
  settings.rounding: [none, significant-figure, decade]
  settings.route: [1H, 2H, iec-61511]
  subsystems.*.beta_multiplier: [none, pds]
  subsystems.*.channels.*.type: [A, B]
  subsystems.*.human.dependence: [zero, low, moderate, high, complete]
  subsystems.*.on_detected: [trip, continue]
  subsystems.*.staggered: [true, false, 'yes', 'no']
  subsystems.*.type: [A, B]
  tables.*.calibration.tolerated: [a, c, none]
  tables.*.example: [true, false, 'yes', 'no']
  tables.*.kind: [safety, environment, asset]
  tables.*.minimum: [true, false, 'yes', 'no']
  tables.*.parameters.*.classes.*.example: [true, false, 'yes', 'no']
  tables.*.parameters.*.lower_is_worse: [true, false, 'yes', 'no']
  tables.*.parameters.*.unit: [/yr, /operation, yr, m3, probability, layers]
