# Where today's JSON rightly differs from a release's. The frozen files themselves are never edited.
#
# - file: 38a7c31/json/run-hardware.json   # * stands for any text, here and in the path
#   path: functions/*/achieved/pfd         # as the failing test prints it
#   value: 1.25e-3                         # or, in its place, range: [1.2e-3, 1.3e-3]
#   reason: What was wrong, and how the new figure was checked.
#
# A value may be a number, a word, true, false or null; `absent` is for what is gone, and `present` for a new finding.
# An entry without a reason fails the tests, and so does one that corrects nothing.

- file: 38a7c31/json/run-hardware.json
  path: "*subsystems/PT/*pfh"
  range: [3.99293e-7, 3.9932e-7]
  reason: >-
    Without a mission time, a figure is no better than over the first 25 years from new. PT is first tested after 6
    months, so it lies failed a little less, and fails a little more often.
- file: 38a7c31/json/run-hardware.json
  path: "*functions/trip/*/pfh"
  range: [5.08565e-7, 5.086e-7]
  reason: >-
    It is the sum of its subsystems', and that of PT has risen.
- file: 38a7c31/json/run-hardware.json
  path: "*functions/control/*/pfh"
  range: [1.22407e-7, 1.2242e-7]
  reason: >-
    In high demand, lying failed no longer lowers a PFH.
- file: 38a7c31/json/run-hardware.json
  path: "*subsystems/XV/*pfd"
  range: [2.5047e-4, 2.52e-4]
  reason: >-
    Without a mission time, a figure is no better than over the first 25 years from new. From new, the staggered
    channel waits 4.5 years for its first overhaul, not 4.
- file: 38a7c31/json/run-hardware.json
  path: "verification/functions/trip/parts/*/share"
  range: [0.0128, 0.8646]
  reason: >-
    They follow from the PFD of XV.
- file: 38a7c31/json/run-hardware.json
  path: "verification/functions/trip/over_time/pfd/*"
  range: [1.2e-4, 4.21e-4]
  reason: >-
    Curves are no longer scaled to their means, which moved them by a part in a billion.
- file: 38a7c31/json/run-hardware.json
  path: "verification/functions/backup/parts/*/share"
  range: [3.737515e-7, 3.737516e-7]
  reason: >-
    The same share, with other rounding noise.
- file: 38a7c31/json/run-hardware.json
  path: "verification/subsystems/CPU/spurious_trips_per_yr"
  range: [1.910125e-3, 1.910126e-3]
  reason: >-
    The rate is no longer taken to first order.
- file: 38a7c31/json/run-hardware.json
  path: "verification/*/spurious_trips_per_yr"
  range: [4.58e-4, 4.60e-4]
  reason: >-
    A safe undetected failure of TT stays until its test. By hand, 8760 (0.05e-6 + 6 x 0.95e-6 x (0.855e-6 x 8 +
    0.095e-6 x 4388)) = 4.592e-4.
- file: 38a7c31/json/run-hardware.json
  path: "functions/backup/target/met"
  value: null
  reason: >-
    Its two subsystems back each other up and no beta is given for them, so it is not determined.
- file: 38a7c31/json/uncertainty-uncertain.json
  path: "tolerable/*"
  range: [0.7337, 0.85]
  reason: >-
    A few samples put the trip in high demand, where a demand on which it fails reveals the failure, so their hazard
    is no longer demand times PFD.
- file: 38a7c31/json/uncertainty-uncertain.json
  path: "criteria/0/met/*"
  range: [0.7337, 0.85]
  reason: >-
    A few samples put the trip in high demand, where a demand on which it fails reveals the failure, so their hazard
    is no longer demand times PFD.
- file: 38a7c31/json/uncertainty-uncertain.json
  path: "*/mean"
  range: [9.1e-6, 9.53e-6]
  reason: >-
    A few samples put the trip in high demand, where a demand on which it fails reveals the failure, so their hazard
    is no longer demand times PFD.
- file: 38a7c31/json/uncertainty-uncertain.json
  path: "*/standard_error"
  range: [1.5e-6, 1.75e-6]
  reason: >-
    A few samples put the trip in high demand, where a demand on which it fails reveals the failure, so their hazard
    is no longer demand times PFD.
- file: 38a7c31/json/run-lopa-sheet.json
  path: "functions/SIF-210/demand"
  value: 0.105
  reason: >-
    The function acts before the relief valve, whatever the order of the sheet's columns, so the valve does not lower
    its demand.
