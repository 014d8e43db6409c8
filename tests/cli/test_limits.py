"""Just past a stated limit there is a refusal that names it; a study that is merely odd gets its result."""

import json
import os
from pathlib import Path

import pytest
from cli.past_the_edge import ODD, REFUSED, SLOWLY_REFUSED
from click.testing import CliRunner

from silforge.cli.main import cli

slow = pytest.mark.skipif(not os.environ.get("SILFORGE_SLOW_TESTS"), reason="slow; set SILFORGE_SLOW_TESTS=1")


@pytest.fixture
def outcome(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def of(case, *more):
        files, arguments = case()
        for name, content in files.items():
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(cli, [*arguments, *more], catch_exceptions=False)

    return of


@pytest.mark.parametrize("name", [*REFUSED, *(pytest.param(name, marks=slow) for name in SLOWLY_REFUSED)])
def test_past_a_limit_is_refused(outcome, name):
    case, words = (REFUSED | SLOWLY_REFUSED)[name]
    done = outcome(case)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr
    assert len(done.stderr.splitlines()) <= 201


@pytest.mark.parametrize("name", ODD)
def test_an_odd_study_gets_its_frequency(outcome, name):
    case, frequency = ODD[name]
    criterion = json.loads(outcome(case, "--json").stdout)["criteria"][0]
    assert criterion["as_designed"] == pytest.approx(frequency, rel=1e-9, abs=0)
