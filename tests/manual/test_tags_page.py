"""The page on tags shows the shipped example, and the figures that it gives."""

import re
from pathlib import Path

import yaml
from support.helpers import close, codes, command, example, run

from silforge.formats.examples import example_path

PAGE = (Path(__file__).parents[2] / "docs" / "methods" / "tags.md").read_text(encoding="utf-8")
EXAMPLE = example_path("tagged-trip")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def is_part(part, whole):
    return all(is_part(part[key], whole[key]) for key in part) if isinstance(part, dict) else part == whole


def test_its_excerpts_are_from_the_example():
    whole = yaml.safe_load(EXAMPLE.read_text(encoding="utf-8"))
    assert [is_part(yaml.safe_load(text), whole) for text in blocks("yaml")] == [True] * 3


def test_its_output_is_real():
    (shown,) = blocks("text")
    output = " ".join(command("run", EXAMPLE).stdout.split())
    assert [line for line in shown.splitlines() if " ".join(line.split()) not in output] == []


def test_the_changes_that_it_describes_have_that_effect():
    data = example("tagged-trip")
    result = run(data)
    assert (result.passed, codes(result)) == (True, ["credited-twice", "demand-takes-a-channel"])
    tags = result.verification.functions["PAHH-101"].tags
    assert [f"{tags[tag].pfd_bypassed:.2g}" for tag in ("PT-101B", "SOV-101", "XV-102")] == ["0.0049", "0.015", "0.015"]

    del data["hazards"]["rupture"]["causes"]["transmitter_reads_low"]["fails"]
    result = run(data)
    assert (codes(result), f"{result.hazards['rupture'].causes['transmitter_reads_low'].mitigated:.2g}") == (
        [],
        "2.2e-07",
    )

    for letter in "ABC":
        del data["subsystems"][f"PT-101{letter}"]["bypass_per_test"]
    data["subsystems"]["sensors"]["bypass_per_test"] = "6 h"
    assert run(data).functions["PAHH-101"].achieved.pfd == close(1.94e-3 + 6 / 8760, 1e-3)
