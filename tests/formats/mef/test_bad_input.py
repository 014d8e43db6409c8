"""Whatever is given as an Open-PSA model ends in a result or in errors that name their lines."""

import json
import re
from xml.etree import ElementTree

import pytest
from formats.mef.models import (
    REPOSITORY,
    TIME,
    basic,
    events,
    gate,
    model,
    of_expression,
    probabilities,
    solved,
    tag,
    tree,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from silforge.formats.mef import elements, tree_pfd
from silforge.formats.mef.laws import OPERATIONS
from silforge.formats.mef.results import add_samples, tree_results
from silforge.study.errors import StudyError

A = basic("a", 0.1)
TOP = gate("top", events("a"))
RATE = tag("parameter", name="rate")
EXAMPLE = (REPOSITORY / "examples" / "isolation-tree.xml").read_text()


def group(kind, *factors, members="ab"):
    names = [tag("basic-event", name=name) for name in members]
    parts = tag("members", *names), tag("distribution", 0.1), *(tag("factor", each) for each in factors)
    return tag("define-CCF-group", *parts, name="g", model=kind)


def rate(unit):
    return tag("define-parameter", 1e-3, name="rate", unit=unit)


BAD = [
    ("", 1, "the file is empty"),
    (b"\x00\x01\x02\xff" * 9, 1, "binary file"),
    ("<html/>", 1, "not an Open-PSA model"),
    ("<opsa-mef>\n<model-data>\n</opsa-mef>", 3, "mismatched tag inside the <model-data> of line 2"),
    ('<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><opsa-mef>&b;</opsa-mef>', 1, "entities are not read"),
    ('<!DOCTYPE opsa-mef SYSTEM "x.dtd">' + of_expression('<float value="0.&zero;1"/>'), 1, "entities are not read"),
    (model(gate("top", "<not>" * 200 + events("a") + "</not>" * 200), A), 2, "nested more than 100"),
    (model(A), 1, "defines no gate"),
    (model(gate("top", events(["pmup"])), basic("pump", 0.1)), 2, 'not defined. Did you mean "pump"?'),
    (model(TOP, A, A), 4, "also defined at m.xml:3"),
    (model(gate("top", tag("gate", name="a")), A), 2, "is a basic-event, not a gate"),
    (model(TOP, A, gate("x", events("y")), gate("y", events("x"))), 4, "depends on itself (x -> y -> x)"),
    (of_expression(RATE, tag("define-parameter", RATE, name="rate")), 4, "rate depends on itself"),
    (model(TOP, tag("define-basic-event", name="a")), 3, "Give it a probability"),
    (model(TOP, tag("define-house-event", name="a")), 3, "Give it <constant"),
    (model(gate("top", events("aa")), A), 2, "holds 2 element(s). Give it 1."),
    (model(gate("top", tag("atleast", events("aa"), min=3)), A), 2, "can never hold"),
    (model(gate("top", tag("atleast", events("aa"))), A), 2, "has no min"),
    (model(gate("top", tag("AND", events("a"))), A), 2, 'Did you mean "and"?'),
    (of_expression(1.5), 3, "a has the value 1.5, which is not a probability"),
    (of_expression(tag("float", value="0,01")), 3, "Use a decimal point"),
    (of_expression(tag("float", value="NaN")), 3, "is not a number"),
    (of_expression(tag("float", value="1e999")), 3, "too large"),
    (of_expression(tag("int", value="0.5")), 3, "not a whole number"),
    (of_expression(RATE, tag("define-parameter", tag("div", 1, 0), name="rate")), 4, "<div> is given 1, 0"),
    (of_expression(tag("exponential", -1e-3, TIME)), 3, "Give it a rate and a time of 0 or more"),
    (of_expression(tag("periodic-test", 1e-3, 0, 0, TIME)), 3, "a test interval above 0"),
    (of_expression(tag("lognormal-deviate", 1e-3, 0.5, 0.95)), 3, "an error factor of 1 or more"),
    (of_expression(tag("exponential", RATE, TIME), rate("years-1")), 3, "hours and years-1, and units are not"),
    (of_expression(tag("exponential", RATE, 100), rate("fit")), 3, "units are not converted"),
    (of_expression(tag("system-mission-time", unit="years")), 3, "in hours, not years"),
    (of_expression(tag("periodic-test", *[0.1] * 11)), 3, "with 11 arguments is not supported"),
    (of_expression(tag("histogram", 0, tag("bin", 1, 1))), 3, "<histogram> is not supported"),
    (of_expression(tag("extern-function", name="f")), 3, "<extern-function> is not supported"),
    (model(TOP, A, tag("define-substitution", name="s")), 4, "<define-substitution> is not supported"),
    (model(TOP, A, tag("define-event-tree", name="s")), 4, "<define-event-tree> is not supported"),
    (model(TOP, A, tag("xi:include", href="other.xml")), 4, "<xi:include> is not supported"),
    (model(TOP, group("shock", 0.1)), 3, 'the model "shock" is not supported'),
    (model(TOP, group("beta-factor", 1.2)), 3, "this <factor> has the value 1.2"),
    (model(TOP, group("beta-factor", 0.1, members="a")), 3, "List two or more"),
    (model(TOP, group("MGL", 0.1, 0.2)), 3, "has 2 factor(s)"),
    (model(TOP, group("phi-factor", 0.5, 0.2)), 3, "add up to 0.7"),
    (model(TOP, group("MGL", *[0.1] * 15, members="abcdefghijklmnop")), 3, "more than 5,000 events"),
    (model(TOP, group("beta-factor", 0.1), A), 4, "A common-cause group defines its members"),
]


@pytest.mark.parametrize(("text", "line", "words"), BAD, ids=[words for _, _, words in BAD])
def test_bad_models_are_refused_with_their_line(text, line, words):
    with pytest.raises(StudyError) as caught:
        solved(text)
    (problem,) = caught.value.problems
    assert problem.place == f"m.xml:{line}"
    assert words in problem.message


def test_the_command_gives_all_errors_at_once(tmp_path):
    (tmp_path / "m.xml").write_text(model(gate("top", tag("or", events("abc"))), A, tag("define-gat", name="x")))
    done = tree(tmp_path / "m.xml")
    assert done.exit_code == 2
    assert re.findall(r"m\.xml:(\d+):", done.stderr) == ["2", "2", "4"]


def test_too_many_elements(monkeypatch):
    monkeypatch.setattr(elements, "MAX_ELEMENTS", 5)
    with pytest.raises(StudyError, match="more than 5 elements"):
        solved(model(TOP, A))


@pytest.mark.parametrize(
    ("text", "top", "words"),
    [
        (model(TOP, gate("other", events("a")), A), None, r"2 top events \(top, other\)"),
        (of_expression(tag("periodic-test", 1e-6, 26280, 0, TIME)), None, "m.xml:3: this is tested every 26280 h"),
        (of_expression(tag("periodic-test", 1e-6, 6570, 0, TIME)), None, "every 6570 h, so"),  # 17% too low
        (of_expression(tag("periodic-test", 1e-6, 8760, 4380, TIME)), None, "first at 4380 h"),  # half
        (of_expression(tag("periodic-test", 1e-6, 8760, 43800, TIME)), None, "first at 43800 h"),
        (model(TOP, A), "tpo", 'Did you mean "top"'),
        (of_expression(tag("periodic-test", 1e-3, 1e-9, 0, TIME)), None, "more than 200,000 steps"),
        (of_expression(tag("sub", 2, tag("div", TIME, 8000))), None, "not a probability"),
    ],
)
def test_trees_that_give_no_pfd(text, top, words):
    with pytest.raises(StudyError, match=words):
        tree_pfd(text.encode(), "m.xml", top, None)


@pytest.mark.parametrize(
    ("expression", "words"),
    [(0.1, "no distribution"), (tag("exponential", tag("normal-deviate", 1e-5, 1e-5), TIME), "in one of the samples")],
)
def test_trees_that_cannot_be_sampled(expression, words):
    with pytest.raises(StudyError, match=words):
        solved(of_expression(expression)).sample(1000, seed=1)


@pytest.mark.parametrize(
    ("name", "encoding", "start"),
    [
        ("Ventil-ø", "utf-8-sig", ""),
        ("Ventil-ø", "utf-16", '<?xml version="1.0" encoding="UTF-8"?>'),
        ("Ventil-ø", "utf-8", '\n <?xml version="1.0" encoding="UTF-16"?>'),
        ("Ventil-ø", "cp1252", '<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE opsa-mef>'),
        ("Клапан", "cp1251", '<?xml version="1.0" encoding="windows-1251"?>'),
        ("弁", "shift_jis", "<?xml version='1.0' encoding='Shift_JIS'?>"),
    ],
)
def test_encodings(name, encoding, start):
    text = start + model(f'<define-gate name="{name}"><label>x</label>{events("a")}</define-gate>', A)
    assert probabilities(text.replace("\n", "\r\n").encode(encoding)) == {name: 0.1}


def test_a_chain_of_gates_may_be_far_deeper_than_the_nesting():
    chain = [gate(f"g{n}", tag(("and", "or")[n % 2], events([f"g{n + 1}", f"e{n}"]))) for n in range(3000)]
    text = model(*chain, *(basic(f"e{n}", 0.5) for n in range(3000)), basic("g3000", 0.5))
    assert probabilities(text)["g0"] == pytest.approx(1 / 3, rel=1e-12, abs=0)  # p = (1 + p) / 4


def survives(content):
    try:
        found = solved(content)
        results = tree_results(found, mean=True, cut_sets=3, measures=True)
        add_samples(results, found.sample(20, seed=1), 1)
    except StudyError as error:
        assert error.problems and all(re.fullmatch(r"m\.xml:[1-9]\d*", each.place) for each in error.problems)
    else:
        json.dumps(results, allow_nan=False)
        assert all(0 <= top["probability"] <= 1 + 1e-12 for top in results["top_events"].values())


TAGS = sorted({*re.findall(r"<([a-zA-Z-]+)", EXAMPLE), *OPERATIONS, "switch", "case", "factors", "constant", "gate"})
VALUES = ["", "0", "1", "3", "-1", "1e308", "1e-320", "true", "²", "PT1", "NoIsolation", "ValveRate", "MGL", "private"]
EDITS = st.tuples(
    st.sampled_from(["drop", "copy", "rename", "set"]),
    st.integers(0, 99),
    st.integers(0, 99),
    st.sampled_from(TAGS),
    st.sampled_from(VALUES),
)
NUMBERS = st.sampled_from([0.0, 1.0, -1.0, 0.5, 0.95, 3.0, 1e-5, 1e308, 1e-320, 720.0, TIME])
EXPRESSIONS = st.recursive(
    NUMBERS,
    lambda inner: st.sampled_from(sorted(OPERATIONS)).flatmap(
        lambda name: st.lists(inner, min_size=OPERATIONS[name].least, max_size=min(OPERATIONS[name].most, 5)).map(
            lambda arguments: tag(name, *arguments)
        )
    ),
    max_leaves=10,
)
FUZZ = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@FUZZ
@given(st.lists(EDITS, min_size=1, max_size=3))
def test_fuzzed_structure(edits):
    root = ElementTree.fromstring(EXAMPLE)
    for action, first, second, name, value in edits:
        nodes = list(root.iter())
        node, other = nodes[first % len(nodes)], nodes[second % len(nodes)]
        if action == "drop":
            del node[second % (len(node) or 1) :]
        elif action == "copy":
            node.append(ElementTree.fromstring(ElementTree.tostring(other)))
        elif action == "rename":
            node.tag = name
        else:
            keys = [*node.attrib, "role", "level", "unit"]
            node.set(keys[second % len(keys)], value)
    survives(ElementTree.tostring(root))


@FUZZ
@given(EXPRESSIONS)
def test_fuzzed_expressions(expression):
    survives(of_expression(expression))


@FUZZ
@given(st.integers(0, len(EXAMPLE)), st.integers(0, 30), st.binary(max_size=6))
def test_fuzzed_bytes(start, length, inserted):
    survives(EXAMPLE.encode()[:start] + inserted + EXAMPLE.encode()[start + length :])
