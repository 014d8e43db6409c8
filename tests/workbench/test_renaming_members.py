"""A renamed subsystem stays a member of its votes."""

from support.tagged import two_trips

import silforge
from silforge.workbench.renaming import rename


def test_votes_chains_and_options_follow():
    options = {"a": {"remove": ["legs.of.XV-2"]}, "b": {"set": {"legs.of": [["SOV-1", "XV-2"], "PT-A"]}}}
    data = two_trips() | {"options": {name: each | {"capital": 0} for name, each in options.items()}}
    rename(data, ("subsystems", "XV-2"), "ESDV")
    rename(data, ("subsystems", "PT-A"), "PT-1")
    study = silforge.build(data)
    assert study.subsystems["legs"].of == (("SOV-1", "XV-1"), ("SOV-2", "ESDV"))
    assert data["subsystems"]["higher"]["of"] == ["PT-1", "PT-D"]
    assert study.options["a"].remove == ("legs.of.ESDV",)
    assert study.options["b"].set == {"legs.of": [["SOV-1", "ESDV"], "PT-1"]}
