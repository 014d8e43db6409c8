"""The results workbook: its stored values, and what LibreOffice makes of its formulas."""

import copy
import random
from functools import cache

import pytest
from support.books import errors_of, example_data, needs_office, opened, saved, through_office
from support.helpers import close, example, lopa, run
from support.papers import attack_study, degrees_study
from support.random_studies import random_study
from support.tagged import MODELS, two_trips

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.formats.sheets import is_results
from silforge.formats.spreadsheet.reader import read_grid
from silforge.formats.workbook import write_workbook
from silforge.report.workbook import results_workbook

VALVE = {"lambda_du": 2e-6, "lambda_dd": 7e-7, "mttr": "8 h", "proof_test": "1 yr"}


def hardware_study():
    voted = {**VALVE, "beta": 0.1}
    subsystems = {
        "single": VALVE,
        "series": {**VALVE, "vote": "2oo2"},
        "pair": {**voted, "vote": "1oo2", "beta_d": 0.05, "mrt": "3 d", "staggered": True},
        "three": {**voted, "vote": "1oo3", "proof_test_coverage": 0.9, "overhaul": "10 yr", "beta_multiplier": "pds"},
        "four": {**voted, "vote": "2oo4", "partial_stroke": "1 month", "partial_stroke_coverage": 0.6},
        "runs_on": {**voted, "vote": "2oo3", "on_detected": "continue", "proof_test": "3 yr"},
        "plain": 0.02,
    }
    groups = {
        "mixed": {"members": ["single", "three", "plain"], "beta": 0.05},
        "rated": {"members": ["pair", "runs_on"], "beta": 0.03, "basis": "geometric"},
    }
    causes = {"c": {"frequency": 0.1, "layers": ["single", "three", "plain"]}}
    causes["d"] = {"frequency": 0.3, "layers": ["pair", "runs_on"]}
    return lopa(causes, subsystems=subsystems, common_cause=groups)


def tagged_study():
    """A transmitter that is the cause, chains, unlike channels, a struck group, and a bypass of each kind."""
    subsystems = {name: dict(VALVE) for name in ("PT-A", "PT-B", "PT-C", "LT")}
    for leg in "12":
        subsystems[f"SOV-{leg}"] = {"lambda_du": 3e-7, "proof_test": "1 yr", "mttr": "4 h"}
        subsystems[f"XV-{leg}"] = VALVE | {"proof_test_coverage": 0.9, "overhaul": "8 yr", "bypass_per_test": "6 h"}
    partial = {"lambda_du": 5e-7, "partial_stroke": "3 months", "partial_stroke_coverage": 0.5}
    subsystems |= {
        "high": {"vote": "2oo3", "of": ["PT-A", "PT-B", "PT-C"], "beta": 0.05, "beta_d": 0.02},
        "legs": {"vote": "1oo2", "of": [["SOV-1", "XV-1"], ["SOV-2", "XV-2"]], "beta": 0.1, "bypass_per_year": "3 h"},
        "unlike": VALVE | {"vote": "2oo3", "beta": 0.1, "channels": [{}, partial, {"lambda_du": 4e-6}]},
        "like": VALVE | {"vote": "1oo3", "beta": 0.1, "channels": [{"bypass_per_test": "9 h"}] * 3},
        "PSV": {"pfd": 0.01, "proof_test": "2 yr", "bypass_per_test": "1 d"},
    }
    functions = {"trip": {"needs": ["high", "legs"], "bypass_per_year": "2 h"}}
    groups = {"taps": {"members": ["LT", "unlike"], "beta": 0.03, "basis": "geometric"}}
    causes = {"loop": {"frequency": 0.1, "fails": ["PT-A"], "layers": ["trip"]}}
    data = lopa(causes, 0.1, subsystems=subsystems, functions=functions, common_cause=groups)
    causes = {"level": {"frequency": 0.1, "fails": ["LT"], "layers": ["unlike", "like", "PSV"]}}
    data["hazards"]["g"] = data["hazards"]["h"] | {"causes": causes}
    return data


def rounded_study(rounding):
    causes = {"c": {"frequency": 0.054, "layers": ["A", "B", "C"], "modifiers": {"ignition": 0.25}}}
    return lopa(causes, subsystems={"A": 0.1, "B": 0.03, "C": VALVE}, settings={"rounding": rounding})


def large_study():
    """Fourteen subsystems, too many for a state table, and all independent."""
    louvres = {f"L{n}": 0.05 for n in range(10)}
    functions = {"vent": {"needs": f"atleast(6, {', '.join(louvres)})"}, "trip": {"needs": "(A or B) and not C"}}
    data = lopa({"c": {"frequency": 0.1, "layers": ["trip"]}}, subsystems=louvres | dict.fromkeys("ABCD", 0.01))
    data["criteria"]["safety"]["segments"] |= {'"Mild" > 1': {"tolerable": 0.01}, "None": {"tolerable": 1}}
    data["hazards"]["h"]["consequences"]["safety"] = {"Bad": "not vent", '"Mild" > 1': "not D", "None": "otherwise"}
    return data | {"functions": functions}


def people_study():
    """A task that depends on a cause, one that depends on another task, and an attack."""
    subsystems = {
        "first": {"human": {"action": "nominal", "after": "slip", "dependence": "low"}},
        "second": {"human": {"diagnosis": "nominal", "after": "first", "dependence": "high"}},
        "loop": {"pfd": 0.1, "coverage": 0.9},
    }
    causes = {
        "slip": {"human": {"action": "nominal"}, "opportunities": "5/operation", "layers": ["first", "second"]},
        "other": {"frequency": 0.1, "fails": ["second"], "layers": ["loop", "first"]},
        "hack": {"kind": "attack", "frequency": 0.01, "fails": ["first"], "layers": ["second"]},
    }
    return lopa(causes, subsystems=subsystems, settings={"operations": 12})


def shaken(data, rng):
    """The same study with other figures, which also changes the order within common-cause groups."""
    if isinstance(data, dict):
        figures = ("pfd", "frequency", "probability", "beta", "lambda_du", "lambda_dd", "tolerable", "coverage")
        figures += ("channel_pfd", "SIS")
        return {
            key: value * rng.uniform(0.05, 1) if key in figures and isinstance(value, float) else shaken(value, rng)
            for key, value in data.items()
        }
    return data


def with_inputs_of(content, other):
    """A workbook with the inputs of another typed into it."""
    book = opened(content)
    for row, new in zip(book["Inputs"].iter_rows(min_row=5), opened(other)["Inputs"].iter_rows(min_row=5), strict=True):
        assert row[1].value == new[1].value
        row[2].value = new[2].value
    return saved(book)


@cache
def sheets_of(content):
    return read_grid(content, "r.xlsx")


def checks(content):
    """Each formula that has a figure of silforge beside it: (formula, figure, check), by its place."""
    found = {}
    for sheet in sheets_of(content):
        columns = [at for cells in sheet.rows.values() for at, each in cells.items() if each.text == "check"]
        for row, at in ((row, at) for row in sheet.rows for at in columns):
            if sheet.cell(row, at).text not in ("", "check"):
                found[sheet.name, row, at] = tuple(sheet.cell(row, at + offset).value for offset in (-2, -1, 0))
    return found


def values(content):
    sheets = sheets_of(content)
    return {each.place: each.value for sheet in sheets for cells in sheet.rows.values() for each in cells.values()}


def summary(content):
    """The rows of the first sheet by criterion."""
    sheet = sheets_of(content)[0]
    return {sheet.cell(row, 1).text: [sheet.cell(row, at).value for at in range(2, 12)] for row in sheet.rows}


def small_random_studies(count):
    studies = (random_study(random.Random(seed)) for seed in range(400))
    small = (data for data in studies if len(data["subsystems"]) == 3 and len(data["hazards"]) == 1)
    return [next(small) for _ in range(count)]


CHANGED = {
    "hardware": hardware_study(),
    "tags": tagged_study(),
    "figure": rounded_study("significant-figure"),
    "decade": rounded_study("decade"),
    "large": large_study(),
    "people": people_study(),
    "attack": attack_study(),
    "degrees": degrees_study(),
    **{f"random{number}": data for number, data in enumerate(small_random_studies(4))},
}
EXAMPLES = ("tunnel", "high-pressure-trip", "subsea-separator", "bop", "gas-compressor")


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """For each case: the workbook that silforge writes for its figures, and the one that LibreOffice calculates."""
    expected = {name: results_workbook(silforge.analyse(silforge.load(example_path(name)))) for name in EXAMPLES}
    files = {name: saved(opened(content)) for name, content in expected.items()}
    for name, data in CHANGED.items():
        expected[name] = results_workbook(run(shaken(data, random.Random(1))))
        files[name] = with_inputs_of(results_workbook(run(data)), expected[name])
    typed = {
        "paper": ("tunnel", {"LHD": 0.25 * 2.1e-3, "FDP": 0.2 * 2.1e-3, "PCS": 0.2 * 2.1e-3, "TVS": 0.35 * 2.1e-3}),
        "filled": ("subsea-separator", {"SIF1": 3.363070e-3}),
        "emptied": ("gas-compressor", {"PSV": None}),
    }
    for name, (source, figures) in typed.items():
        book = opened(expected[source])
        for row in (row for row in book["Inputs"].iter_rows(min_row=5) if row[0].value in figures):
            row[2].value = figures[row[0].value]
        files[name] = saved(book)
    calculated = through_office(files, tmp_path_factory.mktemp("results"))
    return {name: (expected.get(name), calculated[name]) for name in files}


@needs_office
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_stored_value_is_what_its_formula_gives(recalculated, name):
    stored, calculated = map(values, recalculated[name])
    assert calculated == {place: close(value) if isinstance(value, float) else value for place, value in stored.items()}


@needs_office
@pytest.mark.parametrize("name", CHANGED)
def test_changed_inputs_give_the_figures_of_the_changed_study(recalculated, name):
    expected, calculated = map(checks, recalculated[name])
    assert {place: row[0] for place, row in calculated.items()} == {
        place: close(row[1]) for place, row in expected.items()
    }
    assert {row[2] for row in calculated.values()} - {"agrees"} == {"changed"}
    plain, changed = ({key: row[8] for key, row in summary(each).items() if row[8]} for each in recalculated[name])
    met = "run again to confirm" if name in ("hardware", "tags", "figure", "decade", "degrees") else "met"
    assert changed == {key: met if word == "met" else word for key, word in plain.items()}


@needs_office
def test_typing_the_papers_target_gives_the_papers_frequencies(recalculated):
    rows = summary(recalculated["paper"][1])
    computed = {"Catastrophic": 0.00100111, "Major": 0.00828346, "Moderate": 0.01994603, "Minor": 0.6707694}
    assert {name: rows[f"fire: {name}"][3] for name in computed} == {k: close(v, 1e-5) for k, v in computed.items()}
    assert [rows[f"fire: {name}"][8] for name in computed] == ["not met", "met", "met", "met"]
    assert "Inputs have been changed: this is no longer the study." in rows


@needs_office
def test_a_missing_figure_is_never_taken_as_zero(recalculated):
    before, after = (summary(recalculated[name][1])["release: Serious"] for name in ("subsea-separator", "filled"))
    assert (before[3], before[8]) == ("#N/A", "not determined")
    assert "functions.SIF1.pfd" in before[9]
    assert after[3] == close(1e-6, 1e-6)  # computed: the PFD typed in is the target under a beta of 2%
    assert {row[8] for row in summary(recalculated["emptied"][1]).values()} == {None, "verdict", "not determined"}


@pytest.mark.parametrize("name", sorted(set(example_names()) - {*EXAMPLES, "tunnel-costs"}))
def test_the_other_examples_agree(name):
    content = results_workbook(silforge.analyse(silforge.load(example_path(name))))
    assert {row[2] for row in checks(content).values()} == {"agrees"}


@pytest.mark.parametrize("data", [*CHANGED.values(), *small_random_studies(14)[4:]])
def test_formulas_agree_with_the_engine(data):
    assert {row[2] for row in checks(results_workbook(run(data))).values()} == {"agrees"}


def test_six_of_ten_louvres():
    rows = checks(results_workbook(run(large_study())))
    assert rows["Functions", 5, 5][0] == close(6.36898e-5, 1e-5)  # computed from the binomial distribution


def test_a_function_with_a_common_cause_within_gets_a_state_table():
    functions = {"F": {"needs": "(A or B) and (A or C)", "coverage": 0.9}}
    groups = {"g": {"members": ["A", "B"], "beta": 0.1}}
    data = lopa({"c": {"frequency": 1, "layers": ["F"]}}, subsystems=dict.fromkeys("ABC", 0.1), functions=functions)
    content = results_workbook(run(data | {"common_cause": groups}))
    assert "States F" in opened(content).sheetnames
    assert {row[2] for row in checks(content).values()} == {"agrees"}


def shared_beyond_a_table():
    data = large_study()
    data["hazards"]["h"]["causes"]["c"]["layers"] = ["trip", "A"]
    return data


def in_high_demand():
    causes = {"c": {"frequency": 50, "layers": ["F"]}}
    return lopa(causes, subsystems={"A": VALVE}, functions={"F": {"needs": ["A"]}})


def struck_through_a_vote(fails):
    subsystems = {"A": VALVE, "B": VALVE, "L": VALVE, "V": {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1}}
    causes = {"c": {"frequency": 0.1, "fails": [fails], "layers": ["L"]}}
    return lopa(causes, subsystems=subsystems, common_cause={"g": {"members": ["V", "L"], "beta": 0.05}})


def degraded():
    data = tagged_study()
    data["subsystems"]["high"]["degrades_to"] = "1oo2"
    return data


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (shared_beyond_a_table(), "A counts more than once"),
        (in_high_demand(), "high demand"),
        (degraded(), "high whole"),
        (struck_through_a_vote("V"), "common cause g"),
        (struck_through_a_vote("A"), "common cause g"),
    ],
)
def test_a_formula_that_cannot_be_exact_says_so_and_gives_no_verdict(data, reason):
    content = results_workbook(run(data))
    *_, check, _, _, verdict, remark = summary(content)["h: Bad"]
    assert (check, verdict) == ("differs", "not exact")
    assert reason in remark
    row = next(row for row in opened(content)["Summary"].iter_rows() if row[0].value == "h: Bad")
    assert "≈" in row[4].number_format


@pytest.mark.parametrize(
    "hardware", [{"vote": "1oo2D"}, {"vote": "1oo6", "channels": [{}] * 5 + [{"lambda_du": 1e-7}]}]
)
def test_hardware_without_a_formula_is_an_input(hardware):
    data = lopa({"c": {"frequency": 0.1, "layers": ["A"]}}, subsystems={"A": {**VALVE, "beta": 0.1, **hardware}})
    result = run(data)
    book = opened(results_workbook(result))
    row = {heading.value: each.value for heading, each in zip(book["Hardware"][4], book["Hardware"][5], strict=True)}
    assert row["remark"].startswith("No formula here")
    assert row["silforge"] == close(result.subsystems["A"].pfh)
    assert book["Inputs"]["C5"].value == close(result.subsystems["A"].pfd)


@pytest.mark.parametrize("model", MODELS)
def test_the_verdict_goes_by_the_judged_figure(model):
    """Tested on one day, the layers give 4/3 of the product of their means, and the limit lies between the two."""
    item = {"lambda_du": 1e-6, "proof_test": "1 yr"}
    data = lopa({"c": {"frequency": 1, "layers": ["A", "B"]}}, 2.2e-5, subsystems={"A": item, "B": item})
    result = run(data | {"settings": {"hardware_model": model}})
    _, _, _, formula, _, check, factor, judged, verdict, _ = summary(results_workbook(result))["h: Bad"]
    assert (formula, factor, judged) == (close(4.38e-3**2), close(4 / 3, 0.01), close(result.hazards["h"].frequency))
    assert (check, verdict) == ("agrees", "not met")


def test_votes_that_share_a_tag_agree_and_an_obstacle_keeps_its_verdict_open():
    data = two_trips(tolerable=1)
    data["subsystems"]["XV-3"]["useful_life"] = "10 yr"
    content = results_workbook(run(data))
    assert {row[2] for row in checks(content).values()} == {"agrees"}
    rows = summary(content)
    assert (rows["loop: Fatal"][8], rows["blockage: Fatal"][8]) == ("met", "not determined")
    assert "the useful life of XV-3" in rows["blockage: Fatal"][9]


def test_users_text_stays_text():
    data = copy.deepcopy(example("starter"))
    data["title"] = "=1+1"
    data["hazards"] = {"=A1'[*]": data["hazards"]["overfill"], "=a1'[?]": data["hazards"]["overfill"]}
    book = opened(results_workbook(run(data)))
    assert (book["Summary"]["A4"].value, book["Summary"]["A4"].data_type) == ("=1+1", "s")
    assert (book["LOPA"]["A5"].value, book["LOPA"]["A5"].data_type) == ("=A1'[*]", "s")
    assert sum(name.startswith("States") for name in book.sheetnames) == 2


def test_results_are_not_mistaken_for_a_study():
    content = results_workbook(run({"format": 1}))
    assert "holds results, not a study" in errors_of(content)
    assert is_results(content)
    assert not any(map(is_results, (write_workbook(example_data("starter")), b"PK", b"text")))
