"""Short ways to write an Open-PSA model, and to solve it here and with SCRAM."""

import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from silforge.cli.main import cli
from silforge.formats.mef.quantify import Quantifier
from silforge.formats.mef.reader import FaultTrees

REPOSITORY = Path(__file__).parents[3]
REFERENCE = REPOSITORY.parent / "shared" / "reference" / "open-psa"
TIME = "<system-mission-time/>"

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def tag(kind, *children, **attributes):
    """An element. A number among its children stands for a <float>."""
    inner = "".join(child if isinstance(child, str) else f'<float value="{child!r}"/>' for child in children)
    return f"<{kind}{''.join(f' {key}={json.dumps(str(value))}' for key, value in attributes.items())}>{inner}</{kind}>"


def events(names):
    return "".join(f'<event name="{name}"/>' for name in names)


def gate(name, formula):
    return tag("define-gate", formula, name=name)


def basic(name, expression):
    return tag("define-basic-event", expression, name=name)


def model(*definitions):
    """One fault tree, with its nth definition on line n + 1."""
    return '<opsa-mef><define-fault-tree name="tree">\n' + "\n".join(definitions) + "\n</define-fault-tree></opsa-mef>"


def of_expression(expression, *more):
    return model(gate("top", events("a")), basic("a", expression), *more)


def solved(text, hours=8760.0):
    return Quantifier(FaultTrees([(text.encode() if isinstance(text, str) else text, "m.xml")]), hours)


def probabilities(text, hours=8760.0):
    found = solved(text, hours)
    return dict(zip(found.trees.tops, found.at_mission_time().tolist(), strict=True))


def tree(*arguments):
    return CliRunner().invoke(cli, ["tree", *map(str, arguments)], catch_exceptions=False)


def scram(text, folder, *options):
    """Each top event's probability, which SCRAM prints to six digits."""
    path = folder / "model.xml"
    path.write_text(text, encoding="utf-8")
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1", *map(str, options), path]
    done = subprocess.run(command, capture_output=True, timeout=60, check=False)
    assert done.returncode == 0, done.stderr.decode()
    sums = ElementTree.fromstring(done.stdout).iter("sum-of-products")
    return {each.get("name"): float(each.get("probability")) for each in sums}
