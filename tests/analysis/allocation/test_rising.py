"""A search goes without its proof only where no criterion can fall as a level rises."""

import numpy as np
import pytest
from support.helpers import lopa, run

from silforge.analysis.model import model_of


def study(basis="min", **hazard):
    group = {"members": ["B", "A"], "beta": 0.1} | ({} if basis == "min" else {"basis": basis})
    data = lopa(
        {"c": {"frequency": 0.1, "layers": ["B", "f"]}},
        subsystems={"B": 0.1, "A": {"lambda_du": 1e-6, "proof_test": "1 yr"}, "P": 0.01},
        functions={"f": {"needs": ["A"], "allocate": True}},
        common_cause={"g": group},
    )
    data["criteria"]["safety"]["segments"]["Mild"] = {"tolerable": 1e-3}
    data["hazards"]["h"] |= hazard
    return model_of(run(data))


@pytest.mark.parametrize("rules", ["Bad", {"Bad": "not P", "Mild": "otherwise"}])
def test_a_layer_only_raises_the_risk(rules):
    model = study(consequences={"safety": rules})
    risk, events = model.allocated_risk, model.allocator.allocated_events
    values = risk.values(events.inputs(risk.evaluator.designed, np.logspace(-6, 0, 200)[None]))
    assert model.allocator.rising == [True]
    assert (np.diff(values) >= -1e-15 * values[:, 1:]).all()


def test_mitigation_moves_events_to_a_milder_segment():
    causes = {"c": {"frequency": 0.1, "layers": ["P"]}}
    model = study(causes=causes, consequences={"safety": {"Bad": "not f", "Mild": "otherwise"}})
    assert model.allocator.rising == [False]


def test_a_geometric_group_keeps_the_proof():
    assert study("geometric").allocator.rising == [False]
