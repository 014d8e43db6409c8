"""A study's export, solved by SCRAM and by our own reader, gives the study's frequencies."""

import random
from xml.etree import ElementTree

import pytest
from formats.mef.models import needs_scram, probabilities, scram
from support.helpers import close, lopa
from support.papers import attack_study, degrees_study
from support.random_studies import random_study
from support.tagged import MODELS, bypassed, two_trips

import silforge
from silforge.analysis.model import model_of
from silforge.formats.examples import example_path
from silforge.formats.mef.export import export

EXAMPLES = ["tunnel", "subsea-separator", "bowtie", "high-pressure-trip", "gas-compressor", "bop"]


def figures(text, solution):
    """Each top event's probability times its scale, by its label."""
    found = {}
    for top in ElementTree.fromstring(text).iterfind(".//define-gate[attributes]"):
        attributes = {each.get("name"): float(each.get("value")) for each in top.iter("attribute")}
        found[top.findtext("label")] = solution[top.get("name")] * attributes.get("scale-per-year", 1)
    assert len(found) == len(solution)
    return found


def expected(study):
    result, found = silforge.analyse(study), {}
    for name, hazard in result.hazards.items():
        for dimension, segments in study.hazards[name].consequences.items():
            for segment in segments:
                values = hazard.consequences[dimension][segment]
                found[f"{name}: {dimension}: {segment} as designed"] = values.as_designed
                found[f"{name}: {dimension}: {segment} at target"] = (
                    values.at_target if model_of(result).allocation else None
                )
    found |= {f"{name} PFD": function.achieved.pfd for name, function in result.functions.items()}
    return {label: value for label, value in found.items() if value is not None}


@needs_scram
@pytest.mark.parametrize("name", EXAMPLES)
def test_scram_gets_the_figures_of_the_examples(name, tmp_path):
    study = silforge.load(example_path(name))
    text = export(study)
    assert figures(text, scram(text, tmp_path)) == close(expected(study), 1e-5)
    assert figures(text, probabilities(text)) == close(expected(study))


@needs_scram
@pytest.mark.parametrize("seed", range(25))
def test_scram_gets_the_figures_of_random_studies(seed, tmp_path):
    """SCRAM subtracts from 1, so its smallest figures are good only to about 1e-16."""
    study = silforge.build(random_study(random.Random(seed)))
    text = export(study)
    assert scram(text, tmp_path) == pytest.approx(probabilities(text), rel=1e-5, abs=1e-15)
    assert figures(text, probabilities(text)) == close(expected(study))


def awkward_study():
    """Frequent causes, one of them conditional; modifiers; an input counted twice; names that XML would mind."""
    first, second = "<A> & 'x'", "[A] & 'x'"
    causes = {
        "often": {"frequency": 30, "layers": [first, "F"], "modifiers": {"there": 0.5}, "enabling": {"on": 0.9}},
        "loop]]>": {"frequency": 0.2, "fails": ["C"], "layers": [second, "Ω"]},
        "never": {"frequency": 0, "layers": ["C"]},
    }
    return lopa(
        causes,
        title="</label> <!-- \x7f",
        subsystems={first: 0.1, second: 0.1, "C": 0.05, "Ω": 0.02, "D": 0.3},
        functions={"F": {"needs": "atleast(2, G, H, D, Ω)"}, "G": {"needs": ["C"]}, "H": {"needs": ["C"]}},
        common_cause={"g": {"members": ["C", "Ω", "D"], "beta": 0.1}},
    )


@needs_scram
def test_awkward_logic_and_names(tmp_path):
    study = silforge.build(awkward_study())
    text = export(study)
    assert figures(text, scram(text, tmp_path)) == close(expected(study), 1e-5)
    labels = [label.text for label in ElementTree.fromstring(text).iter("label")]
    assert {"</label> <!-- ?", "<A> & 'x' fails", "cause loop]]>", "Ω fails"} <= set(labels)


@needs_scram
@pytest.mark.parametrize("data", [attack_study(), degrees_study()], ids=["attack", "degrees"])
def test_scram_gets_the_figures_of_chances_of_defeat_and_of_counted_channels(data, tmp_path):
    study = silforge.build(data)
    text = export(study)
    assert figures(text, scram(text, tmp_path)) == close(expected(study), 1e-5)


def test_a_missing_figure_is_refused():
    with pytest.raises(silforge.StudyError, match="hazard h cannot be exported while a figure is missing"):
        export(silforge.build(lopa({"c": {"frequency": 1, "layers": ["A"]}}, subsystems={"A": {}})))


def stated(text, *keys):
    """One attribute of each top event, by its label."""
    tops = ElementTree.fromstring(text).iterfind(".//define-gate[attributes]")
    return {
        top.findtext("label"): float(each.get("value"))
        for top in tops
        for each in top.iter("attribute")
        if each.get("name") in keys
    }


@needs_scram
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("data", [two_trips, bypassed])
def test_scram_gets_the_figures_of_tags_at_their_means(data, model, tmp_path):
    data = data(model)
    data["functions"]["trip"]["allocate"] = True
    data["hazards"]["blockage"]["causes"]["c"] |= {"frequency": 3, "layers": ["vent", "trip"]}
    data["criteria"]["safety"]["segments"]["Fatal"]["tolerable"] = 0.01
    study = silforge.build(data)
    text = export(study)
    assert figures(text, scram(text, tmp_path)) == close(stated(text, "frequency-per-year", "pfd"), 1e-5)
    assert stated(text, "judged-frequency-per-year", "judged-pfd") == expected(study)
    assert "<label>SOV-2 fails</label>" in text


def test_layers_tested_on_one_day_are_judged_above_the_product_of_their_means():
    item = {"lambda_du": 1e-6, "proof_test": "1 yr"}
    text = export(
        silforge.build(lopa({"c": {"frequency": 1, "layers": ["A", "B"]}}, subsystems={"A": item, "B": item}))
    )
    assert list(stated(text, "frequency-per-year").values()) == close([4.38e-3**2])
    assert list(stated(text, "judged-frequency-per-year").values()) == close([4 / 3 * 4.38e-3**2], 0.01)


def test_an_empty_study_is_refused():
    with pytest.raises(silforge.StudyError, match="nothing to export"):
        export(silforge.build({"format": 1, "subsystems": {"A": {"pfd": 0.1}}}))
