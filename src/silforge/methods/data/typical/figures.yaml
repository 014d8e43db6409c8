# Every figure here is second-hand: a start for a first study, to be replaced by your company's own list.
format: 1
typical:
  bpcs-loop:
    name: BPCS instrument loop failure
    kind: bpcs
    frequency: 1e-1/yr
    conditions: whole loop
    keywords: [control, controller, transmitter, DCS]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 64 (second-hand, read in CCPS/EPSC RAST 4.5)
  human-error-frequent:
    name: Human error, action done more than once a quarter
    kind: human
    frequency: 1e-1/yr
    conditions: may be ten times too low for a task done weekly or more often
    keywords: [operator, mistake]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 68, 70 (second-hand, read in CCPS/EPSC RAST 4.5)
  human-error-rare:
    name: Human error, action done once a quarter or less
    kind: human
    frequency: 1e-2/yr
    keywords: [operator, mistake]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 72 (second-hand, read in CCPS/EPSC RAST 4.5)
  hose:
    name: Loading or unloading hose failure
    frequency: 1e-1/yr
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 94 (second-hand, read in CCPS/EPSC RAST 4.5)
  rotating-machine:
    name: Pump, blower or compressor failure
    frequency: 1e-1/yr
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 80 (second-hand, read in CCPS/EPSC RAST 4.5)
  regulator:
    name: Pressure regulator failure
    frequency: 1e-1/yr
    conditions: continuous mode
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 74 (second-hand, read in CCPS/EPSC RAST 4.5)
  single-seal:
    name: Single mechanical seal failure
    frequency: 1e-2/yr
    conditions: the low end of the range for pump seals
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 92 (second-hand, read in CCPS/EPSC RAST 4.5)
  utility:
    name: General utility failure
    frequency: 1e-1/yr
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 82 (second-hand, read in CCPS/EPSC RAST 4.5)
  bpcs-range:
    name: BPCS failure
    kind: bpcs
    frequency: 1/yr
    lowest_frequency: 1e-2/yr
    keywords: [control, controller, loop, DCS]
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  regulator-range:
    name: Pressure regulator failure
    frequency: 1/yr
    lowest_frequency: 1e-1/yr
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  gasket:
    name: Gasket or packing blowout
    frequency: 1e-2/yr
    lowest_frequency: 1e-6/yr
    keywords: [flange]
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  cooling-water:
    name: Cooling water failure
    frequency: 1/yr
    lowest_frequency: 1e-2/yr
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  pump-seal:
    name: Pump seal failure
    frequency: 1e-1/yr
    lowest_frequency: 1e-2/yr
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  hose-range:
    name: Unloading hose failure
    frequency: 1/yr
    lowest_frequency: 1e-2/yr
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  relief-valve-opens:
    name: Safety valve opens spuriously
    frequency: 1e-2/yr
    lowest_frequency: 1e-4/yr
    keywords: [PSV, PRV, relief]
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  piping-leak:
    name: Piping leak (20 %), per 100 m
    frequency: 1e-3/yr
    lowest_frequency: 1e-5/yr
    keywords: [pipe]
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  piping-breach:
    name: Piping full breach, per 100 m
    frequency: 1e-5/yr
    lowest_frequency: 1e-6/yr
    keywords: [pipe, rupture]
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  external-fire:
    name: Large external fire, all causes
    kind: external
    frequency: 1e-2/yr
    lowest_frequency: 1e-3/yr
    source: CCPS, CHEF Guide, Table 15-1 (second-hand)
  spurious-trip:
    name: Spurious operation of a safety control, alarm or interlock
    frequency: 1/yr
    lowest_frequency: 1e-1/yr
    keywords: [trip]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA (second-hand, read in a consultancy's article)
  local-power:
    name: Local power loss (one circuit)
    frequency: 1e-1/yr
    conditions: no generic figure is given for site-wide loss
    keywords: [electrical]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA (second-hand, read in a consultancy's article)
  alarm-response:
    name: Operator response to an alarm
    kind: operator
    pfd: 1e-1
    conditions: over 15 minutes to respond
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 256 (second-hand, read in CCPS/EPSC RAST 4.5)
  slow-response:
    name: Operator response to an abnormal condition, long time
    kind: operator
    pfd: 1e-2
    conditions: over 24 hours to respond; several sensors
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 258 (second-hand, read in CCPS/EPSC RAST 4.5)
  bpcs-layer:
    name: BPCS loop
    kind: bpcs
    pfd: 1e-1
    conditions: independent of the initiating event
    keywords: [control, controller, DCS]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 154, 156 (second-hand, read in CCPS/EPSC RAST 4.5)
  relief-device:
    name: Pressure relief device
    kind: relief
    pfd: 1e-2
    conditions: meets the relief design criteria; no sign of build-up
    keywords: [PSV, PRV, safety, valve]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 180, 184, 192 (second-hand, read in CCPS/EPSC RAST 4.5)
  relief-in-series:
    name: Two relief devices in series, monitored
    kind: relief
    pfd: 1e-2
    conditions: pressure between them is checked
    keywords: [PSV, PRV]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 194 (second-hand, read in CCPS/EPSC RAST 4.5)
  two-reliefs:
    name: Two independent relief devices
    kind: relief
    pfd: 1e-3
    conditions: separate nozzles; independence not audited
    keywords: [PSV, PRV]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 182 (second-hand, read in CCPS/EPSC RAST 4.5)
  two-reliefs-audited:
    name: Two independent relief devices, audited
    kind: relief
    pfd: 1e-4
    conditions: separate nozzles; independence audited. A very large credit for one layer
    keywords: [PSV, PRV]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 182 (second-hand, read in CCPS/EPSC RAST 4.5)
  overflow-line:
    name: Overflow line
    kind: passive
    pfd: 1e-3
    conditions: nothing can impede the flow
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 132 (second-hand, read in CCPS/EPSC RAST 4.5)
  explosion-panels:
    name: Explosion panels
    kind: relief
    pfd: 1e-2
    conditions: to NFPA 68; not high-flame-speed vapour or class 3 dust
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 208 (second-hand, read in CCPS/EPSC RAST 4.5)
  deflagration-arrester:
    name: End-of-line deflagration arrester
    kind: passive
    pfd: 1e-2
    keywords: [flame, arrestor]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 124 (second-hand, read in CCPS/EPSC RAST 4.5)
  orifice:
    name: Restriction orifice
    kind: passive
    pfd: 1e-1
    conditions: cuts the consequence tenfold
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 214 (second-hand, read in CCPS/EPSC RAST 4.5)
  deluge:
    name: Deluge or foam system
    kind: other
    pfd: 1e-1
    conditions: cuts the consequence tenfold
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 244 (second-hand, read in CCPS/EPSC RAST 4.5)
  dike:
    name: Dike or bund
    kind: passive
    pfd: 1e-2
    conditions: drains to remote containment; inspected
    keywords: [dyke]
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 138, 140 (second-hand, read in CCPS/EPSC RAST 4.5)
  written-action:
    name: Operator response, simple written action
    kind: operator
    pfd: 1e-1
    conditions: clearly identified condition
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 256 (second-hand, read in CCPS/EPSC RAST 4.5)
  chocks:
    name: Derailer or wheel chocks
    kind: other
    pfd: 1e-1
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 260 (second-hand, read in CCPS/EPSC RAST 4.5)
  material-check:
    name: Positive identification of material before unloading
    kind: operator
    pfd: 1e-1
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 256 (second-hand, read in CCPS/EPSC RAST 4.5)
  mechanical-trip:
    name: Internal mechanical trip
    kind: other
    pfd: 1e-1
    conditions: independent of SIS and BPCS
    source: CCPS (2015) Guidelines for Initiating Events and IPLs in LOPA, p. 240 (second-hand, read in CCPS/EPSC RAST 4.5)
