"""Progress is shown only where someone waits for it, and whoever listens can stop the work."""

import io

import pytest
from support.helpers import example, run

from silforge.analysis.results.progress import reporting, steps
from silforge.cli import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_loops_are_reported_outermost_first():
    seen = []
    with reporting(lambda stages: seen.append([(each.label, each.done, each.total) for each in stages])):
        assert [inner for outer in steps("ab", "Outer") for inner in steps(iter(outer), "Inner")] == ["a", "b"]
    assert seen[2:] == [[("Outer", 1, 2)], [("Outer", 1, 2), ("Inner", 0, None)]]


def test_a_listener_stops_the_work_and_is_then_forgotten():
    def stop(stages):
        raise InterruptedError

    with pytest.raises(InterruptedError), reporting(stop):
        list(steps("ab", "Letters"))
    assert list(steps("ab", "Letters")) == ["a", "b"]


@pytest.mark.parametrize(
    ("stream", "quiet_s", "shown"), [(Terminal, 0, True), (Terminal, 60, False), (io.StringIO, 0, False)]
)
def test_only_a_terminal_that_has_waited_gets_a_line_which_is_then_wiped(stream, quiet_s, shown, monkeypatch):
    monkeypatch.setattr("sys.stderr", errors := stream())
    monkeypatch.setattr(progress, "_QUIET_S", quiet_s)
    with progress.on_the_terminal():
        list(steps("a", "Letters"))
        line = "Letters: 1 of 1. Ctrl-C stops."
        assert errors.getvalue() == f"\r{line}\r\r{' ' * len(line)}\r" * shown


def test_an_analysis_says_how_far_it_has_come():
    seen = []
    with reporting(lambda stages: seen.append((stages[0].label, stages[0].done))):
        run(example("tunnel"))
    assert seen == sorted(set(seen)) and len(seen) > 4 and {label for label, _ in seen} == {"Analysis"}
