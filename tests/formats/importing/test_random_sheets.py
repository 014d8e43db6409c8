"""However a LOPA is laid out, the import gives its figures, which are worked out here, or a blocking question."""

from random import Random

import pytest
from formats.importing.import_files import blocking, limits
from formats.importing.random_sheets import RandomLopa
from support.helpers import close

from silforge import analyse
from silforge.formats.importing import import_file, parse_mapping


@pytest.mark.parametrize("seed", range(120))
def test_the_right_figures_or_a_blocking_question(seed):
    lopa = RandomLopa(Random(seed))
    imported = import_file(lopa.content, "a.xlsx")
    result = analyse(imported.study)
    assert bool(blocking(imported)) is bool(lopa.trap), blocking(imported)
    if seed % 3 == 0:
        saved = parse_mapping(imported.proposal.to_yaml().encode(), "m.yaml")
        assert import_file(lopa.content, "a.xlsx", mapping=saved).data == imported.data
    if lopa.trap:
        assert result.passed is False
        return
    assert [hazard.name for hazard in imported.study.hazards.values()] == [each.name for each in lopa.outcomes]
    met = []
    for outcome, hazard, its_limits in zip(lopa.outcomes, result.hazards.values(), limits(imported), strict=True):
        designed = sum(threat.mitigated("Existing", "Proposed") for threat in outcome.threats)
        built = sum(threat.mitigated("Existing") for threat in outcome.threats)
        segments = [
            each for dimension in hazard.consequences.values() for each in dimension.values() if each.as_designed
        ]
        assert len(hazard.causes) == len(outcome.threats)
        assert list(its_limits.values()) == [close(limit) for limit in outcome.limits]
        assert [(each.as_designed, each.as_built) for each in segments] == [(close(designed), close(built))] * len(
            outcome.limits
        )
        met.append(built <= min(outcome.limits) * (1 + 1e-9))
    assert result.passed is all(met)
