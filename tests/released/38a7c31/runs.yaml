# What wrote each file of json/, from within studies/, and its exit code.
run-bop.json: {command: run bop.yaml --json, exit: 0}
run-bowtie.json: {command: run bowtie.yaml --json, exit: 0}
run-criteria.json: {command: run criteria.yaml --json, exit: 0}
run-gas-compressor.json: {command: run gas-compressor.yaml --json, exit: 0}
run-hardware.json: {command: run hardware.yaml --json, exit: 0}
run-trip-options.json: {command: run trip-options.yaml --json, exit: 0}
run-tunnel-costs.json: {command: run tunnel-costs.yaml --json, exit: 0}
run-uncertain.json: {command: run uncertain.yaml --json, exit: 0}
check-bop.json: {command: check bop.yaml --json, exit: 0}
check-trip-options.json: {command: check trip-options.yaml --json, exit: 1}
run-lopa-sheet.json: {command: run imports/lopa-row-per-scenario.csv --json, exit: 0}
run-open-pha.json: {command: run imports/compressor.opha --json, exit: 0}
why-bowtie.json: {command: why bowtie.yaml --top 2 --json, exit: 0}
why-uncertain.json: {command: why uncertain.yaml --hazard rupture --function trip --top 3 --json, exit: 0}
uncertainty-uncertain.json: {command: uncertainty uncertain.yaml --samples 200 --seed 7 --confidence 90% --json, exit: 0}
options-trip-options.json: {command: options trip-options.yaml --targets --json, exit: 0}
options-criteria.json: {command: options criteria.yaml --json, exit: 0}
optimise-tunnel-costs.json: {command: optimise tunnel-costs.yaml --json, exit: 0}
optimise-trip-options.json: {command: optimise trip-options.yaml --json, exit: 0}
optimise-criteria.json: {command: optimise criteria.yaml --json, exit: 0}
diff-trip.json: {command: diff trip-options.yaml trip-revised.yaml --json, exit: 0}
tree-isolation.json: {command: tree isolation-tree.xml --mission-time 1yr --mean --cut-sets 5 --importance --samples 200 --seed 7 --json, exit: 0}
lookup-tables.json: {command: lookup --json, exit: 0}
lookup-classes.json: {command: lookup subsea-graph R4 V2 S2 I2 --json, exit: 0}
lookup-numbers.json: {command: 'lookup subsea-graph R4 vulnerability=8,8,9,5,5 safeguards=0.2 initiating=0.2/operation --json', exit: 0}
lookup-aversion.json: {command: lookup extended-risk-matrix ND W0 z --aversion 2 --json, exit: 0}
lookup-company.json: {command: lookup company-matrix --study shared/company.yaml --json, exit: 0}
lookup-calibrated.json: {command: lookup site --study criteria.yaml --calibrate safety --json, exit: 0}
