# Where today's JSON rightly differs from a release's. The frozen files themselves are never edited.
#
# - file: 38a7c31/json/run-hardware.json   # * stands for any text, here and in the path
#   path: functions/*/achieved/pfd         # as the failing test prints it
#   value: 1.25e-3                         # or, in its place, range: [1.2e-3, 1.3e-3]
#   reason: What was wrong, and how the new figure was checked.
#
# A value may be a number, a word, true, false or null; `absent` is for what is gone, and `present` for a new finding.
# An entry without a reason fails the tests, and so does one that corrects nothing.
