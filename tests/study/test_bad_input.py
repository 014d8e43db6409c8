"""Bad studies get exit 2, the line, the cause and the remedy; files as people save them give the same result."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.helpers import command

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.formats.loading import parse_document, study_from
from silforge.formats.yaml.reader import read_value, read_yaml
from silforge.formats.yaml.writer import write_value, write_yaml
from silforge.study import logic, units

TUNNEL, SEPARATOR = (example_path(name).read_text(encoding="utf-8") for name in ("tunnel", "subsea-separator"))
FUZZ = settings(max_examples=250, derandomize=True, deadline=None, database=None)


def refused(tmp_path, content):
    (path := tmp_path / "s.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    outcome = command("run", path)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    lines = outcome.stderr.replace(str(path), "s.yaml").splitlines()
    assert all(re.match(r"s\.yaml:\d+: ", line) for line in lines)
    return lines


MISTAKES = [
    (TUNNEL, "TOp, OMS, TVS]", "TOp, OMS, TSV]", 'function MSE needs "TSV", which is not defined. Did you mean "TVS"?'),
    (TUNNEL, "pfd: 0.025", "pdf: 0.025", 'Did you mean "pfd"?'),
    (TUNNEL, "  TUs: {", "  EMS: {pfd: 0.1}\n  TUs: {", None),
    (TUNNEL, "[LHD, FDP, FSS]", "[LHD, AFS]", "in a circle: AFS -> AFS"),
    (TUNNEL, "pfd: 0.025", "pfd: 2.5", "For a percentage write 2.5%"),
    (TUNNEL, "pfd: 0.025", "pfd: -0.1", "negative"),
    (TUNNEL, "pfd: 0.025", "pfd: .nan", "not a number"),
    (TUNNEL, "pfd: 0.025", "pfd: NaN", "not a number"),
    (TUNNEL, "pfd: 0.025", "pfd: 1e999", "too large"),
    (TUNNEL, "pfd: 0.025", "pfd: 0,025", "decimal comma"),
    (TUNNEL, "LHD: 25%", "LHD: 25,0%", "decimal comma"),
    (TUNNEL, "frequency: 0.7/yr", "frequency: 0,7/yr", "decimal comma"),
    (TUNNEL, "frequency: 0.7/yr", "frequency: 0.7 yr", "a frequency cannot have"),
    (TUNNEL, "proof_test: 1 yr", "proof_test: 8760", "has no unit"),
    (TUNNEL, "proof_test: 1 yr", "coverage:", "no value"),
    (TUNNEL, "LHD: 25%", "LHD: 20%", "sum to 95%"),
    (TUNNEL, "LHD: 25%", "IAD: 25%", "not a subsystem that it needs"),
    (TUNNEL, "allocate: {LHD: 25%, FDP: 20%, PCS: 20%, TVS: 35%}", "allocate: true", "Give shares"),
    (TUNNEL, "needs: [LHD, FDP, FSS]", "needs: atleast(2, LHD, FDP, FSS)", "put the whole of it in quotes"),
    (TUNNEL, "not AFS and not MFS\n", "not AFS and\n", "ends where a name should be"),
    (TUNNEL, "Moderate: not AFS and not MFS", "Moderate: otherwise", "only be the last rule"),
    (TUNNEL, "Moderate: not AFS", "Moderat: not AFS", 'Did you mean "Moderate"?'),
    (TUNNEL, "tolerable: 0.001/yr", "tolerable: 0", "must be above 0"),
    (TUNNEL, "format: 1", "format: 2", "Upgrade silforge"),
    (TUNNEL, "  LHD: {", "\tLHD: {", "not tabs"),
    (SEPARATOR, "[BPCS, PL1, SIF1]", "[BPCS, PL1, PL1, SIF1]", "List it once"),
    (SEPARATOR, "[BPCS, SIF1]", "[BPCS]", "at least two members"),
    (SEPARATOR, "beta: 2%", "beta: 2", "write 2%"),
    (SEPARATOR, "beta: 2%", "checklist: {shared_parts: no}", "Answer yes or no to: shared_utilities"),
    (SEPARATOR.replace("pfd: 0.01", "pfd: 0"), "0.1/yr,", "0.1/yr, fails: [BPCS],", "cannot fail"),
    (SEPARATOR, "0.1/yr,", "0.1/yr, modifiers: {occupancy: 0,25},", "decimal comma"),
    (SEPARATOR, "pfd: 0.1}", "human: {action: {stress: huge}}}", "extreme, high, nominal"),
]


@pytest.mark.parametrize(("text", "old", "new", "expected"), MISTAKES, ids=[case[2] for case in MISTAKES])
def test_one_mistake_gives_one_error_on_its_line(tmp_path, text, old, new, expected):
    (line,) = refused(tmp_path, text.replace(old, new, 1))
    assert line.startswith(f"s.yaml:{text[: text.index(old)].count(chr(10)) + 1}: ")
    assert (expected or "is there twice") in line


def test_all_errors_come_at_once(tmp_path):
    text = TUNNEL.replace("pfd: 0.025", "pfd: 0,025").replace("pfd: 0.05", "pfd: 5").replace("EMS, TUs]", "EMS, X]")
    text = text.replace("LHD: 25%", "LHD: 20%").replace("title:", "titel:").replace("        Minor: otherwise", "")
    assert [int(line.split(":")[1]) for line in refused(tmp_path, text)] == [3, 15, 17, 32, 35, 42]


def test_an_uncovered_outcome_shows_its_state(tmp_path):
    (line,) = refused(tmp_path, TUNNEL.replace("Minor: otherwise", "Minor: TUs or not AFS"))
    assert "TUs fails and all else works" in line


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "empty"),
        (b"# nothing\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (b"just words", "not a study"),
        (b"title: x", "does not name its format"),
        (b"format: 1\n---\nformat: 1", "second document"),
        (b"format: !!python/object/apply:os.getcwd []", "no meaning here"),
        (b"a: &a [*a]", "no finished anchor"),
        (b"a: " + b"[" * 100_000, "limit of 32 levels"),
        (
            b"a0: &a0 [x, x]\n" + b"".join(b"a%d: &a%d [*a%d, *a%d]\n" % (n + 1, n + 1, n, n) for n in range(30)),
            "aliases expand past the limit",
        ),
        (b"format: 1\nfunctions:\n  f:\n    needs: " + b"(" * 5000 + b"A", "limit of 32 levels"),
        (
            b"format: 1\nfunctions:\n  f0: {}\n" + b"".join(b"  f%d: {needs: f%d}\n" % (n + 1, n) for n in range(3000)),
            "limit of 100 levels",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_study_or_pass_a_limit(tmp_path, content, expected):
    assert expected in refused(tmp_path, content)[0]


def test_the_deepest_nesting_allowed_is_analysed():
    functions = {"f0": {"pfd": 0.01}} | {f"f{n + 1}": {"needs": f"f{n}"} for n in range(100)}
    assert silforge.analyse(silforge.build({"format": 1, "functions": functions})).functions["f100"].achieved.sil == 1


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding, newline):
    text = TUNNEL.replace("Road tunnel fire", "Brand – Tunnel Süd €")
    (path := tmp_path / "s.yaml").write_bytes(text.replace("\n", newline).encode(encoding))
    found = json.loads(command("run", path, "--json").stdout)
    assert found["title"] == "Brand – Tunnel Süd €"
    assert found["hazards"] == json.loads(command("run", example_path("tunnel"), "--json").stdout)["hazards"]


def test_no_break_spaces_are_spaces():
    assert read_yaml("a:\n\xa0\xa0b:\xa0c\xa0d", "s").data == {"a": {"b": "c d"}}


def test_names_that_yaml_would_misread_stay_names_and_anchors_work(tmp_path):
    (path := tmp_path / "s.yaml").write_text(
        "format: 1\nsubsystems:\n  NO: &a {pfd: 1E-02}\n  007: {<<: *a, name: x}\n  Fire panel: {pfd: 1%}\n"
        "  PT-101.A: *a\nfunctions:\n  f:\n    needs: NO AND 007 and ('Fire panel' or PT-101.A)\n"
    )
    found = silforge.analyse(silforge.load(path)).functions["f"].achieved.pfd
    assert found == pytest.approx(1 - 0.99**2 * (1 - 1e-4), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("quantity", "text", "value"),
    [
        (units.FREQUENCY, "1e-5/h", 0.0876),
        (units.FREQUENCY, "2 per Month", 24),
        (units.FREQUENCY, "1000 FIT", 8.76e-3),
        (units.RATE, "8.76/yr", 1e-3),
        (units.RATE, "5 FIT", 5e-9),
        (units.DURATION, "6 months", 4380),
        (units.PROBABILITY, "7 %", 0.07),
    ],
)
def test_units(quantity, text, value):
    assert quantity.parse(text)[0] == pytest.approx(value, rel=1e-14, abs=0)


@FUZZ
@given(st.text("0123456789.,eE+-% /hyrFITnaf\n²", max_size=14))
def test_any_text_is_a_number_in_range_or_a_message(text):
    for quantity in (units.PROBABILITY, units.FREQUENCY, units.INTERVAL):
        try:
            assert 0 <= quantity.parse(text)[0] <= quantity.highest
        except ValueError as error:
            assert str(error).endswith((".", "%."))


@FUZZ
@given(st.lists(st.sampled_from(["A", "B", "'x y'", '"or"', "and", "OR", "not", "(", ")", "atleast(", "1", ",", '"'])))
def test_any_logic_is_a_message_or_survives_printing(words):
    try:
        parsed = logic.parse(" ".join(words))
    except ValueError as error:
        assert str(error).endswith(".")
    else:
        assert logic.parse(str(parsed)) == parsed


TEXT = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\xa0"), max_size=8).map(str.strip)
KEYS = TEXT.filter(bool)
VALUES = st.recursive(
    st.none() | TEXT, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3)
)


@FUZZ
@given(st.dictionaries(KEYS, VALUES, min_size=1, max_size=3))
def test_what_is_written_reads_back(data):
    assert read_yaml(write_yaml(data), "s").data == data
    assert read_value(write_value(data), "cell") == data


SPLICES = [
    "",
    "0",
    "1",
    "-1",
    "1e-99",
    "[]",
    "{}",
    "[[A]]",
    "{a: 1}",
    "~",
    "true",
    "x",
    "1e14",
    "OMS",
    "trip",
    "'",
    "*a",
]


@settings(FUZZ, max_examples=600)
@given(
    st.sampled_from(example_names()), st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from(SPLICES)), max_size=2)
)
def test_any_damaged_example_gives_a_result_or_a_located_error(name, splices):
    path = example_path(name)
    text = re.sub(r"(?m)(^|\s)#.*$", "", path.read_text(encoding="utf-8"))
    for position, splice in splices:
        spans = [found.span() for found in re.finditer(r"\{[^{}]*\}|(?<=: )[^\n,{}]+|(?<=[\[ ])\w+(?=[,\]])", text)]
        start, end = spans[position % len(spans)]
        text = text[:start] + splice + text[end:]
    try:
        result = silforge.analyse(study_from(parse_document(text.encode(), "s.yaml"), path.parent))
    except silforge.StudyError as error:
        assert all(re.search(r":\d+$", problem.place) for problem in error.problems)
    else:
        assert json.dumps(result.to_dict(), allow_nan=False)
