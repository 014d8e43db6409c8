"""Short ways to write and run a study."""

import copy

import pytest
from click.testing import CliRunner

import silforge
from silforge.cli.main import cli
from silforge.formats.examples import example_path


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def example(name):
    """An example's data, free to change."""
    return copy.deepcopy(silforge.load(example_path(name)).origin.data)


def run(data):
    return silforge.analyse(silforge.build(data))


def lopa(causes, tolerable=1e-6, **sections):
    """One hazard, h, with one segment, Bad. Subsystems may be given as bare PFDs."""
    subsystems = {k: v if isinstance(v, dict) else {"pfd": v} for k, v in sections.pop("subsystems", {}).items()}
    return {
        "format": 1,
        "source": "A test",
        "criteria": {"safety": {"segments": {"Bad": {"tolerable": tolerable}}}},
        "subsystems": subsystems,
        "hazards": {"h": {"causes": causes, "consequences": {"safety": "Bad"}}},
        **sections,
    }


def codes(result):
    return [finding.code for finding in result.findings]


def command(*arguments):
    return CliRunner().invoke(cli, [str(each) for each in arguments], catch_exceptions=False)
