"""A study with attacks that may defeat a layer, and one whose rules count the channels of a vote."""

from support.helpers import lopa


def attack_study():
    attack = {
        "kind": "attack",
        "frequency": 0.02,
        "layers": ["BPCS", "SIS"],
        "fails": {"BPCS": 0.3, "SIS": 0.1, "A": 0.5},
    }
    causes = {"upset": {"frequency": 0.1, "layers": ["BPCS", "SIS"]}, "intrusion": attack}
    return lopa(causes, subsystems={"BPCS": 0.1, "A": 0.01, "B": 0.02}, functions={"SIS": {"needs": "A or B"}})


def degrees_study():
    rules = {"Shut": "not atleast 1 of V", "Major": "not F", "Moderate": "not atleast 4 of V", "Minor": "otherwise"}
    vote = {"vote": "2oo4", "channel_pfd": 0.05, "beta": 0.03, "beta_multiplier": "pds", "bypass_per_year": "2 h"}
    return {
        "format": 1,
        "criteria": {"smoke": {"segments": {name: {"tolerable": 0.5} for name in rules}}},
        "subsystems": {"V": vote},
        "functions": {"F": {"needs": ["V"]}},
        "hazards": {"fire": {"frequency": 0.7, "consequences": {"smoke": rules}}},
    }
