"""Open-PSA models against published values, SCRAM, closed forms and enumeration."""

import csv
import itertools
import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from formats.mef.models import (
    REFERENCE,
    REPOSITORY,
    TIME,
    basic,
    events,
    gate,
    model,
    needs_scram,
    of_expression,
    probabilities,
    scram,
    solved,
    tag,
    tree,
)
from scipy import linalg, stats
from support.helpers import close

import silforge
from silforge.formats.mef import tree_pfd

EXAMPLE = REPOSITORY / "examples" / "isolation-tree.xml"
SLOW = {"das9701"}


def reference_rows():
    if not REFERENCE.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="the reference models are absent"))]
    slow = pytest.mark.skipif(not os.environ.get("SILFORGE_SLOW_TESTS"), reason="slow; set SILFORGE_SLOW_TESTS=1")
    rows = csv.DictReader((REFERENCE / "expected.csv").read_text().splitlines())
    return [
        pytest.param(row, id=row["model"], marks=[slow] * (row["model"] in SLOW)) for row in rows if row["probability"]
    ]


@pytest.mark.parametrize("row", reference_rows())
def test_reference_models(row):
    """Computed by SCRAM 0.16.2, which prints six digits."""
    done = tree(REFERENCE / f"{row['model']}.xml", "--json", *(["--cut-sets", 1] if row["cut_sets"] else []))
    (top,) = json.loads(done.stdout)["top_events"].values()
    assert top["probability"] == close(float(row["probability"]), 5e-6)
    if row["cut_sets"]:
        assert top["cut_sets"]["count"] == int(row["cut_sets"])


@pytest.mark.skipif(not REFERENCE.exists(), reason="the reference models are absent")
def test_the_pfd_of_the_hipps_is_its_mean_over_the_year():
    assert tree_pfd((REFERENCE / "hipps.xml").read_bytes(), "hipps.xml", None, None)[0] == close(
        1.2366e-2, 5e-5
    )  # computed


CONNECTIVES = [
    (tag("and", events("abc")), lambda a, b, c: a and b and c),
    (tag("or", events("abc")), lambda a, b, c: a or b or c),
    (tag("not", events("a")), lambda a, b, c: not a),
    (tag("nand", events("abc")), lambda a, b, c: not (a and b and c)),
    (tag("nor", events("abc")), lambda a, b, c: not (a or b or c)),
    (tag("xor", events("abc")), lambda a, b, c: a ^ b ^ c),
    (tag("iff", events("ab")), lambda a, b, c: a == b),
    (tag("iff", events("abc")), lambda a, b, c: (a == b) == c),
    (tag("imply", events("ab")), lambda a, b, c: b or not a),
    (tag("atleast", events("abc"), min=2), lambda a, b, c: a + b + c >= 2),
    (tag("cardinality", events("abc"), min=1, max=2), lambda a, b, c: 1 <= a + b + c <= 2),
    (tag("or", tag("and", events(["a", "on"])), tag("and", events(["b", "off"]))), lambda a, b, c: a),
    (tag("and", events("c"), tag("constant", value="true")), lambda a, b, c: c),
]


@pytest.mark.parametrize(("formula", "holds"), CONNECTIVES)
def test_connectives(formula, holds):
    p = {"a": 0.1, "b": 0.23, "c": 0.37}
    houses = [tag("define-house-event", tag("constant", value=v), name=n) for n, v in (("on", "true"), ("off", "0"))]
    expected = sum(
        math.prod(chance if state else 1 - chance for state, chance in zip(states, p.values(), strict=True))
        for states in itertools.product([False, True], repeat=3)
        if holds(*states)
    )
    text = model(gate("top", formula), *itertools.starmap(basic, p.items()), *houses)
    assert probabilities(text) == {"top": close(expected)}


LATE = tag("gt", TIME, 100)
EXPRESSIONS = [
    tag("exponential", 1e-5, TIME),
    tag("GLM", 0.02, 1e-4, 2e-4, TIME),
    tag("Weibull", 2e4, 1.7, 100, TIME),
    *(tag("periodic-test", 1e-5, interval, first, TIME) for interval in (720, 730) for first in (0, 730, 8760, 9000)),
    tag("periodic-test", 1e-4, 0.01, 720, 100, TIME),
    tag("uniform-deviate", 0.1, 0.4),
    tag("normal-deviate", 0.1, 0.001),
    tag("lognormal-deviate", 1e-3, 3, 0.95),
    tag("lognormal-deviate", -7, 0.5),
    tag("gamma-deviate", 2, 1e-3),
    tag("beta-deviate", 2, 300),
    *(tag("min", 1, tag("abs", tag(name, 0.6))) for name in ("asin", "acos", "atan", "cos", "sin", "tan")),
    *(tag(name, 0.3) for name in ("sinh", "tanh", "sqrt")),
    *(tag(name, 0.3, 0.7) for name in ("mul", "div", "min", "max", "mean", "pow")),
    tag("sub", tag("add", tag("log", 2), tag("log10", 2), tag("cosh", 0.1)), 0.5, tag("exp", -0.1)),
    tag("div", tag("mod", tag("ceil", 6.5), tag("floor", 4.5)), tag("neg", tag("neg", tag("pi")))),
    *(tag("ite", tag(name, 1, 2), 0.1, 0.2) for name in ("eq", "df", "lt", "gt", "leq", "geq")),
    tag("ite", tag("and", LATE, tag("or", tag("not", LATE), tag("bool", value="true"))), 0.1, 0.2),
    tag("switch", tag("case", tag("not", LATE), 0.1), tag("case", LATE, 0.2), tag("case", LATE, 0.3), 0.4),
]


@needs_scram
def test_expressions_agree_with_scram(tmp_path):
    gates = [gate(f"g{number}", events([f"e{number}"])) for number in range(len(EXPRESSIONS))]
    text = model(*gates, *(basic(f"e{number}", each) for number, each in enumerate(EXPRESSIONS)))
    assert probabilities(text) == close(scram(text, tmp_path), 5e-6)


def test_tiny_probabilities_keep_their_digits():
    for law in (tag("exponential", 1e-20, TIME), tag("GLM", 0, 1e-20, 0, TIME), tag("Weibull", 1e20, 1, 0, TIME)):
        assert probabilities(of_expression(law)) == {"top": close(8760e-20)}


@pytest.mark.parametrize(("rate", "repair"), [(1e-4, 0.01), (1e-3, 1e-3), (1e-3, 1e-4), (1e-4, 0), (0, 0.1)])
@pytest.mark.parametrize("hours", [50, 110, 8760])
def test_a_periodic_test_with_repair_follows_its_markov_chain(rate, repair, hours):
    rates = np.array([[-rate, rate, 0], [0, 0, 0], [repair, 0, -repair]])  # working, failed unseen, in repair
    state, now = np.array([1.0, 0, 0]), 0
    for test in range(100, hours, 720):
        working, unseen, in_repair = state @ linalg.expm(rates * (test - now))
        state, now = np.array([working, 0, unseen + in_repair]), test
    expected = (state @ linalg.expm(rates * (hours - now)))[1:].sum()
    assert probabilities(of_expression(tag("periodic-test", rate, repair, 720, 100, TIME)), hours)["top"] == close(
        expected
    )


def group(kind, factors, members="abcd"):
    first = 1 if kind in ("alpha-factor", "phi-factor") else len(members) if kind == "beta-factor" else 2
    listed = [tag("factor", value, level=level) for level, value in enumerate(factors, first)]
    names = [tag("basic-event", name=name) for name in members]
    parts = tag("members", *names), tag("distribution", 0.05), tag("factors", *listed)
    return tag("define-CCF-group", *parts, name="group", model=kind)


@needs_scram
@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        ("beta-factor", [0.1]),
        ("MGL", [0.1, 0.3, 0.4]),
        ("MGL", [0.1, 0.3]),
        ("alpha-factor", [0.9, 0.06, 0.03, 0.01]),
        ("alpha-factor", [0.9, 0.1]),
        ("phi-factor", [0.9, 0.06, 0.03, 0.01]),
    ],
)
def test_common_cause_models_agree_with_scram(kind, factors, tmp_path):
    tops = gate("two", tag("atleast", events("abc"), min=2)), gate("all", tag("and", events("abcd")))
    text = model(*tops, group(kind, factors))
    assert probabilities(text) == close(scram(text, tmp_path), 5e-6)


def test_private_names_belong_to_their_container():
    def part(name, p):
        return tag("define-component", gate("out", events("a")), basic("a", p), name=name, role="private")

    top = gate("top", tag("and", events(["left.out", "tree.right.out", "a"])))
    assert probabilities(model(top, part("left", 0.1), part("right", 0.2), basic("a", 0.5))) == {"top": close(0.01)}


def sawtooth_mean(rate, interval):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (0.25, 0.25),
        (tag("exponential", 1e-4, TIME), sawtooth_mean(1e-4, 8760)),
        (tag("periodic-test", 1e-4, 730, 0, TIME), sawtooth_mean(1e-4, 730)),
        (tag("periodic-test", 1e-4, 24, 0, TIME), sawtooth_mean(1e-4, 24)),
        (tag("exponential", 1e-4, tag("mod", TIME, 876)), sawtooth_mean(1e-4, 876)),
        (tag("GLM", 1, 0, 10, TIME), 1 / 87600),  # all of it lies in the first hour
        (tag("ite", tag("and", tag("gt", TIME, 1000), tag("lt", TIME, 1002)), 1, 0), 2 / 8760),
    ],
)
def test_the_mean_over_time_agrees_with_closed_forms(expression, expected):
    assert tree_pfd(of_expression(expression).encode(), "m.xml", None, None)[0] == close(expected, 1e-7)


def test_the_pfd_is_the_mean_of_the_product_not_the_product_of_the_means():
    channels = [basic(name, tag("periodic-test", 1e-4, 1000, 0, TIME)) for name in "ab"]
    text = model(gate("top", tag("and", events("ab"))), gate("other", events("a")), *channels)
    expected = 2 * sawtooth_mean(1e-4, 1000) - sawtooth_mean(2e-4, 1000)
    assert tree_pfd(text.encode(), "m.xml", "top", 3000)[0] == close(expected)


SIGMA = math.log(3) / 1.6448536


@pytest.mark.parametrize(
    ("deviate", "distribution"),
    [
        (tag("uniform-deviate", 0.1, 0.4), stats.uniform(0.1, 0.3)),
        (tag("normal-deviate", 0.1, 0.01), stats.norm(0.1, 0.01)),
        (tag("lognormal-deviate", 1e-3, 3, 0.95), stats.lognorm(SIGMA, scale=1e-3 * math.exp(-(SIGMA**2) / 2))),
        (tag("lognormal-deviate", -7, 0.5), stats.lognorm(0.5, scale=math.exp(-7))),
        (tag("gamma-deviate", 2, 1e-3), stats.gamma(2, scale=1e-3)),
        (tag("beta-deviate", 2, 300), stats.beta(2, 300)),
    ],
)
def test_samples_follow_their_distributions(deviate, distribution):
    samples = solved(of_expression(deviate)).sample(40_000, seed=1)
    assert stats.kstest(samples.probabilities[0], distribution.cdf).statistic < 0.01
    assert samples.clipped == 0


def test_a_parameter_takes_one_draw_for_all_its_users(tmp_path):
    shared = tag("define-parameter", tag("uniform-deviate", 0, 1), name="p")
    text = model(gate("top", tag("and", events("ab"))), *(basic(n, tag("parameter", name="p")) for n in "ab"), shared)
    (tmp_path / "m.xml").write_text(text)
    first, again, other = (
        tree(tmp_path / "m.xml", "--json", "--samples", 50_000, "--seed", s).stdout for s in (4, 4, 5)
    )
    assert first == again != other
    found = json.loads(first)["top_events"]["top"]["uncertainty"]
    assert abs(found["mean"] - 1 / 3) < 4 * found["standard_error"]
    assert found["standard_error"] == close(math.sqrt(4 / 45 / 50_000), 0.02)
    assert found["percentiles"] == close({"5": 0.05**2, "50": 0.25, "95": 0.95**2}, 0.1)


def test_draws_above_one_are_counted():
    samples = solved(of_expression(tag("uniform-deviate", 0, 1.25))).sample(20_000, seed=1)
    assert samples.clipped == np.count_nonzero(samples.probabilities == 1) == close(4000, 0.05)
    assert samples.probabilities.max() == 1


def test_the_command_shows_what_is_asked_for():
    plain = tree(EXAMPLE).stdout
    assert "The mission time is the default, 8760 h" in plain and "is not a PFD" in plain
    full = tree(EXAMPLE, "--mission-time", "2 yr", "--mean", "--cut-sets", 2, "--importance", "--samples", 100).stdout
    for expected in ("Mean from 0 to 17520 h", "7 minimal cut sets", "Valves[XV1 XV2]", "RRW", "100 samples, seed 1"):
        assert expected in full
    assert "default" not in full


def test_importance_in_json(tmp_path):
    (tmp_path / "logic.xml").write_text(model(gate("top", tag("and", events("a"), tag("or", events("bc"))))))
    (tmp_path / "data.xml").write_text(tag("opsa-mef", tag("model-data", *map(basic, "abc", (0.1, 0.2, 0.5)))))
    done = tree(tmp_path / "logic.xml", tmp_path / "data.xml", "--importance", "--json")
    found = json.loads(done.stdout)["top_events"]["top"]["importance"]
    assert list(found) == ["a", "c", "b"]
    assert found["a"]["rrw"] is None
    assert found["c"] == close({"probability": 0.5, "birnbaum": 0.08, "fussell_vesely": 2 / 3, "raw": 5 / 3, "rrw": 3})


def test_the_command_starts_without_the_libraries_of_studies():
    command = [sys.executable, "-X", "importtime", "-m", "silforge", "tree", EXAMPLE]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "numpy" in imported
    assert not {"pydantic", "yaml", "scipy"} & set(imported)


def test_a_study_takes_the_mean_of_a_tree(tmp_path):
    (tmp_path / "valve.xml").write_text(of_expression(tag("periodic-test", 1e-5, 17520, 0, TIME)))
    (tmp_path / "study.yaml").write_text(
        "format: 1\nsubsystems:\n  XV: {tree: {file: valve.xml, mission_time: 2 yr}}\n"
    )
    result = silforge.analyse(silforge.load(tmp_path / "study.yaml"))
    assert result.subsystems["XV"].pfd == close(sawtooth_mean(1e-5, 17520))


@pytest.mark.parametrize(("time", "warned"), [("1 yr", True), ("6 yr", True), ("5 yr", False)])
def test_a_mean_over_part_of_a_test_cycle_comes_with_a_warning(time, warned, tmp_path):
    path = tmp_path / "m.xml"
    path.write_text(of_expression(tag("periodic-test", 1e-6, 43800, 0, TIME)))
    assert ("below that of the long run" in tree(path, "--mean", "--mission-time", time).stderr) is warned
