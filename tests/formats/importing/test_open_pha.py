import json

import pytest
from formats.importing.import_files import SAMPLES, frequencies, notes

from silforge import analyse
from silforge.formats.importing import import_file
from silforge.study.errors import StudyError


def near(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def sample(lopa_mode="Explicit"):
    document = json.loads((SAMPLES / "compressor.opha").read_text(encoding="utf-8"))
    document["Settings"]["Lopa_Mode"] = lopa_mode
    return document


def by_consequence(lopa_mode):
    """One consequence with two causes, rated for safety and for the environment."""
    document = sample(lopa_mode)
    document["Settings"]["Analysis_Mode"] = "ConsequenceCause"
    causes = [
        {"ID": "c1", "Cause": "A", "Frequency": "0.1", "Likelihood_ID": "often", "Safeguard_IDs": [{"ID": "s1"}]},
        {"ID": "c2", "Cause": "B", "Frequency": "0.01", "Likelihood_ID": "seldom", "Safeguard_IDs": [{"ID": "empty"}]},
    ]
    for cause in causes:
        cause["Lopa_Gap_Cause_Safety"] = "1"
    consequence = {
        "ID": "q",
        "Consequence": "Release",
        "Lopa_Required": "true",
        "Causes": causes,
        "Safety_Severity_ID": "grave",
        "Asset_Severity_ID": None,
        "Tmel_Safety": "1E-5",
        "Tmel_Environment": "1E-3",
        "Mel_Safety": "2.0E-3",
        "Rrf_Safety": "200",
        "Conditional_Modifiers_Safety": [{"ID": "m", "CM_S_Probability": "0.1", "CM_S_Credit": "1"}],
    }
    document["Nodes"][0]["Deviations"] = [{"ID": "d", "Deviation": "High level", "Consequences": [consequence]}]
    return document


def read(document):
    return import_file(json.dumps(document).encode(), "a.opha")


def targets(result):
    return [function.target.rrf for function in analyse(result.study).functions.values()]


def first_cause(document):
    return document["Nodes"][0]["Deviations"][0]["Causes"][0]


@pytest.mark.parametrize(("mode", "rrf"), [("Explicit", 100), ("Implicit", 10)])
def test_causes_above_consequences(mode, rrf):
    result = read(sample(mode))
    assert (result.kind, result.study.title) == ("open-pha", "Compressor suction drum")
    assert frequencies(result.study) == near([0.1 * 0.1 * 0.1, 0.01 * 0.1 * 0.01])
    assert targets(result) == near([rrf])
    assert not notes(result, "differs") and not notes(result, "to give")
    for left_out in (
        "Enabling_Events is hidden",
        "not marked as an IPL",
        "1.1.2.1: not used: a row that is not marked",
    ):
        assert left_out in notes(result, "not used")


def test_consequences_above_causes_are_summed_for_each_category():
    result = read(by_consequence("Explicit"))
    assert frequencies(result.study) == near([0.02 * 0.1, 0.02])
    assert targets(result) == near([200])
    assert not notes(result, "differs")


def test_an_implicit_study_judges_each_cause_by_the_matrix():
    result = read(by_consequence("Implicit"))
    assert frequencies(result.study) == near([1e-3 + 1e-3])
    assert targets(result) == near([10])
    assert not notes(result, "differs")
    assert 'the limit is 1.00e-4/yr, though the TMEL of "Fatality" is 1.00e-5/yr' in notes(result, "assumed")


@pytest.mark.parametrize(
    ("column", "visible", "expected"),
    [("Enabling_Events", True, 2.5e-4), ("CM_Probability", False, 1e-2), ("Pfd", False, 1e-2)],
)
def test_a_factor_counts_only_while_its_column_is_visible(column, visible, expected):
    document = sample()
    document["Settings"]["Column_Visibility"]["Nodes_Children"]["Deviations_Children"]["Causes_Children"][column] = (
        visible
    )
    result = read(document)
    assert frequencies(result.study)[0] == near(expected)
    assert "a.opha:row 1.1.1.1: differs" in notes(result, "differs")


@pytest.mark.parametrize("change", [{"Disabled": "true"}, {"Is_Ipl": "null"}, {"Safeguard_Independent": "false"}])
def test_safeguards_that_earn_no_credit(change):
    document = sample()
    document["Safeguards"][0] |= change
    assert frequencies(read(document).study)[0] == near(1e-2)


@pytest.mark.parametrize(("visible", "expected"), [(True, 1e-4), (False, 1e-3)])
def test_a_recommendation_with_a_pfd_is_the_function_to_allocate(visible, expected):
    document = sample()
    document["Lopa_Recommendations"] = [{"ID": "r", "Lopa_Recommendation": "Trip", "Lopa_Recommendation_Pfd": "0.1"}]
    document["Settings"]["Column_Visibility"]["Lopa_Recommendations_Children"]["Lopa_Recommendation_Pfd"] = visible
    first_cause(document)["Consequences"][0]["Lopa_Recommendation_IDs"] = [{"ID": "r"}]
    result = read(document)
    assert (frequencies(result.study)[0], targets(result)) == (near(expected), near([100]))
    if visible:
        assert result.study.functions["Trip"].status == "planned"
        assert not analyse(result.study).passed


def questions(result):
    return " ".join(action.text for action in result.study.actions.values() if action.blocking)


def test_the_sample_raises_no_question():
    assert not questions(read(sample()))


@pytest.mark.parametrize("text", ["TBD", "tbc", "?", "rare"])
def test_a_limit_that_is_open_is_not_taken_from_its_severity(text):
    document = sample()
    first_cause(document)["Consequences"][0]["Tmel"] = text
    result = read(document)
    assert "the tolerable frequency of" in notes(result, "to give")
    assert None in [segment.tolerable for segment in result.study.criteria["safety"].segments.values()]
    assert ('"rare" is not a number' in questions(result)) == (text == "rare")


def test_figures_that_are_open_or_in_words():
    document = sample()
    first_cause(document)["Frequency"] = "1 in 10 years"
    assert frequencies(read(document).study)[0] == near(1e-3)
    document["Safeguards"][0]["Pfd"] = "TBD"
    result = read(document)
    assert frequencies(result.study)[0] is None
    assert "the PFD of LAH-501" in notes(result, "to give")


def test_renamed_categories_keep_their_names_and_their_own_modifiers():
    document = by_consequence("Explicit")
    names = {"Safety": {"name": "Workers"}, "Environment": {"name": "Public"}}
    document["Settings"]["Consequence_Category_Names"] = names
    study = read(document).study
    assert list(study.criteria) == ["workers", "public"]
    assert frequencies(study) == near([0.02 * 0.1, 0.02])


@pytest.mark.parametrize(
    ("change", "question"),
    [
        ({"Consequence_Severity_ID": "gone"}, "no longer among the Severities"),
        ({"Tmel": "1E-3"}, 'though the TMEL of "Fatality"'),
        ({"Lopa_Required": "null", "Tmel": ""}, "a frequency and a severity is left out"),
    ],
)
def test_doubts_that_could_reverse_the_verdict_block_it(change, question):
    document = sample()
    first_cause(document)["Consequences"][0] |= change
    assert question in questions(read(document))


def test_a_pfd_below_the_selected_sil_is_a_question():
    document = sample()
    document["Safeguards"][1] |= {"Selected_Sil": "Sil1"}
    assert not questions(read(document))
    document["Safeguards"][1] |= {"Pfd": "1E-3"}
    assert "is to be SIL 1" in questions(read(document))


def test_the_test_interval_of_a_safeguard_or_of_its_interlock():
    document = sample()
    document["Safeguards"][0] |= {"Test_Interval": "Annual"}
    document["Safeguards"][1] |= {"Test_Interval": "12"}
    document["Scais"] = [{"ID": "i", "Scai_Test_Interval": "18 months", "Safeguard_IDs": [{"ID": "s1"}]}]
    result = read(document)
    assert [each.proof_test for each in result.study.subsystems.values()] == [near(1.5 * 8760), None]
    assert '"12" has no unit' in notes(result, "to give")


def test_the_response_time_of_a_safeguard():
    document = sample()
    document["Safeguards"][0] |= {"Required_Response_Time": "< 30 seconds"}
    assert read(document).study.subsystems["LAH-501"].response_time == near(30 / 3600)


def test_a_missing_figure_is_listed_and_never_filled_in():
    document = sample()
    first_cause(document)["Frequency"] = "null"
    result = read(document)
    assert frequencies(result.study)[0] is None
    assert 'frequency of "Drain valve sticks shut"' in notes(result, "to give")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Encrypt": false', '"Encrypt": true', "a.opha: the study is encrypted"),
        ('"Explicit"', '"Other"', "Lopa_Mode is"),
        ('"Pfd": "0.01"', '"Pfd": "100"', "a.opha:Safeguards 2: Pfd is 100"),
        ('"Nodes": [', '"Nodes": [3, ', "not a list of records"),
        ('"Nodes"', '"Knots"', "not an Open PHA study"),
        ("}", "", "a.opha:1: the file is damaged"),
        ('"Nodes": ', '"Nodes": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_files_that_are_refused(old, new, message):
    with pytest.raises(StudyError, match=message):
        import_file(json.dumps(sample()).replace(old, new).encode(), "a.opha")
