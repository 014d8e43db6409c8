"""Whole files in layouts that engineers use, read with no option given. Each figure is worked by hand."""

from pathlib import Path

import pytest
from formats.importing.import_files import blocking, causes_per_hazard, without_sif
from support.helpers import close

from silforge import analyse
from silforge.formats.importing import import_file, parse_mapping

CASES = Path(__file__).parent / "cases"
RIGHT = {  # causes, the frequency without the SIF, and the lowest limit
    "causes-in-columns.xlsx": (3, (0.1 * 0.1 + (0.05 + 0.2) * 0.01) * 0.1 * 0.8, 2e-6),
    "consequence-above-table.xlsx": (3, (0.08 + 0.09 + 0.07) * 0.1 * 0.1 * 0.01, 1e-5),
    "empty-style-attribute.xlsx": (1, 1e-3, 1e-5),
    "exponents.xlsx": (2, 1e-4 + 1e-4, 1e-6),
    "form-per-scenario.xlsx": (1, 0.1 * 0.4 * 0.5 * 0.25 * 0.01, 1e-6),
    "hidden-module-sheet.xlsx": (1, 1e-3, 1e-5),
    "limit-per-category.xlsx": (1, 0.05 * 0.01, 1e-5),
    "rejected-layer-credited.xlsx": (1, 0.2 * 0.01, 1e-5),
    "see-other-row.xlsx": (3, (0.05 + 0.08 + 0.06) * 0.1, 1e-4),
    "split-by-equipment.xlsx": (3, (0.08 + 0.09 + 0.07) * 0.01, 1e-5),
    "twin-causes-merged.xlsx": (2, 2 * 0.15 * 0.1, 2e-3),
    "unit-in-number-format.xlsx": (1, 1e-4 * 8760 * 0.01, 1e-5),
}


def case(name, mapping=None):
    return import_file((CASES / name).read_bytes(), name, mapping=mapping)


@pytest.mark.parametrize("name", RIGHT)
def test_the_figures_are_right_and_nothing_is_asked(name):
    causes, frequency, limit = RIGHT[name]
    imported = case(name)
    result = analyse(imported.study)
    assert (causes_per_hazard(imported), without_sif(imported)) == ([causes], [close(frequency)])
    assert min(criterion.tolerable for criterion in result.criteria) == close(limit)
    assert (result.passed, blocking(imported)) == (False, "")


def test_a_proposed_layer_counts_only_as_designed():
    result = analyse(case("layer-not-built.csv").study)
    (criterion,) = result.criteria
    assert (criterion.as_designed, criterion.as_built, result.passed) == (close(1e-5), close(1e-3), False)


def test_a_formula_that_was_not_calculated_blocks():
    imported = case("stale-formula.xlsx")
    assert "LOPA!D2" in blocking(imported)
    assert analyse(imported.study).passed is False


def test_a_hazop_with_two_header_rows():
    imported = case("two-row-header.xlsx")
    hazards = {
        hazard.name: [cause.name for cause in hazard.causes.values()] for hazard in imported.study.hazards.values()
    }
    assert hazards == {
        "Shell cracks": ["Vent freezes shut", "Feed regulator fails open"],
        "Acid overflows": ["Pump is left running"],
    }
    assert (imported.kind, blocking(imported)) == ("hazop", "")


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_a_mapping_that_is_saved_and_used_again_changes_nothing(name):
    first = case(name)
    assert case(name, parse_mapping(first.proposal.to_yaml().encode(), "m.yaml")).data == first.data
