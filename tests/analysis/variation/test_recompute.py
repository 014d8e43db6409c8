"""After any run of edits, the result that was put together is that of a fresh analysis."""

import copy
import json
import pickle
import random
import re

import pytest
from support.helpers import close, run
from support.random_studies import random_study
from support.small_plants import small_plant
from support.tagged import loosely_tied

import silforge
from silforge.analysis.variation import recompute
from silforge.analysis.variation.recompute import reanalyse
from silforge.formats.examples import example_path
from silforge.study.building import build_study, rebuild
from silforge.study.document import Document
from silforge.study.errors import StudyError
from silforge.study.writing import as_written

_SPREAD = {"distribution": "lognormal", "median": 0.02, "error_factor": 3}
_VALUES = {
    "subsystems": {
        "pfd": [0.003, 0.3, None, _SPREAD],
        "lambda_du": [1e-7, 3e-5, 2e-4],
        "proof_test": ["3 months", "2 yr", "20 yr", None],
        "vote": ["1oo1", "2oo2", "1oo2"],
        "beta": [0.001, 0.1],
        "coverage": [0.9, None],
        "status": ["planned", None],
        "kind": ["bpcs", "operator", "gadget", None],
        "useful_life": ["5 yr", None],
        "bypass_per_year": ["8 h"],
        "device": ["transmitter", "valve"],
        "source": ["A handbook"],
        "notes": ["Replaced in spring"],
    },
    "functions": {
        "allocate": [True, None],
        "target": [{"sil": 2}, {"pfd": 0.01}, None],
        "proof_test": ["1 yr", "5 yr", None],
        "demand": [0.5, 30, None],
        "mode": ["high", None],
        "coverage": [0.95],
        "process_safety_time": ["10 s", None],
    },
    "causes": {"frequency": [1e-3, 0.5, 40, None, _SPREAD], "kind": ["bpcs", "attack"], "modifiers": [{"m": 1e-3}]},
    "devices": {"lambda_du": [4e-7, 2e-4], "mttr": ["1 h"]},
    "common_cause": {"beta": [0.01, 0.9]},
}


def _causes(data):
    return [cause for hazard in data["hazards"].values() for cause in hazard.get("causes", {}).values()]


def _parts(data):
    return [*data["subsystems"], *data["functions"]]


def _figure(data, rng):
    section = rng.choice(["subsystems", "subsystems", "functions", "causes", "causes", "devices", "common_cause"])
    item = rng.choice(_causes(data) if section == "causes" else list(data.get(section, {}).values()))
    key = rng.choice(list(_VALUES[section]))
    item[key] = rng.choice(_VALUES[section][key])
    if item[key] is None:
        del item[key]


def _wiring(data, rng):
    cause, name = rng.choice(_causes(data)), rng.choice(_parts(data))
    match rng.randrange(5):
        case 0:
            cause["layers"] = [name, *cause["layers"]][:3]
        case 1:
            cause["layers"] = cause["layers"][1:]
        case 2:
            cause["fails"] = [name]
        case 3:
            rng.choice(list(data["functions"].values()))["needs"] = rng.sample(list(data["subsystems"]), 2)
        case _:
            group = {"members": rng.sample(list(data["subsystems"]), 2), "beta": 0.05}
            data.setdefault("common_cause", {})[f"group{rng.randrange(2)}"] = group


def _items(data, rng):
    items = data.get(rng.choice(["hazards", "hazards", "functions", "subsystems", "common_cause"]), {})
    name = rng.choice(list(items))
    match rng.randrange(4):
        case 0:
            del items[name]
        case 1:
            items[f"{name}x"] = copy.deepcopy(items[name])
        case 2:
            items[name] = items.pop(name)
        case _:
            renamed = json.loads(re.sub(rf"\b{re.escape(name)}\b", f"{name}r", json.dumps(data)))
            data.update(renamed)


def _whole(data, rng):
    safety = next(iter(data["criteria"].values()))
    worst, *others = safety["segments"]
    match rng.randrange(7):
        case 0:
            safety["segments"][worst]["tolerable"] = rng.choice([1e-7, 1e-4, None])
        case 1:
            safety["applies_to"] = rng.choice(["study", "hazard", "cause"])
        case 2:
            data.setdefault("settings", {})["rounding"] = rng.choice(["none", "decade"])
        case 3:
            data["waivers"] = [{"code": rng.choice(["credited-twice", "weak-layer"]), "justification": "Accepted"}]
        case 4:
            data["actions"] = {"A1": {"text": "Ask the maker", "blocking": rng.choice([True, False])}}
        case 5:
            data["source"] = rng.choice(["A handbook", None])
        case _:
            rules = {others[-1]: f"not {(name := rng.choice(_parts(data)))}", worst: f"not {name}"}
            hazard = rng.choice(list(data["hazards"].values()))
            hazard["consequences"] = {next(iter(data["criteria"])): rules | {others[0]: "otherwise"}}


def _edited(data, rng):
    while True:
        changed = copy.deepcopy(data)
        try:
            rng.choice([_figure] * 6 + [_wiring] * 2 + [_items] * 2 + [_whole])(changed, rng)
        except (LookupError, ValueError):
            continue  # the study has no such item
        return as_written(changed)


def _two_sites(rng):
    """Two random studies side by side, of which the second has its own dimension and ids."""
    first, second = random_study(rng), json.dumps(random_study(rng))
    second = json.loads(re.sub(r"\b([SFgh][0-9]|A|B|safety)\b", r"\1b", second))
    return {key: each | second[key] if isinstance(each, dict) else each for key, each in first.items()}


def assert_same(found, expected, path=()):
    if isinstance(expected, dict):
        assert list(found) == list(expected), path
        for key in expected:
            assert_same(found[key], expected[key], (*path, key))
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for place, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, (*path, place))
    else:
        assert found == expected or (isinstance(expected, float) and found == close(expected, 1e-8)), path


def _outcome(work, *arguments):
    try:
        return work(*arguments)
    except StudyError as error:
        return str(error)


STUDIES = {
    "plant": lambda seed: small_plant(4, seed, ["iec-61508-6", "time-dependent"][seed % 2]),
    "tags": loosely_tied,
    "logic": lambda seed: _two_sites(random.Random(seed)),
    "graph": lambda seed: silforge.load(example_path("gas-compressor")).to_dict(),
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in STUDIES for seed in range(2)])
def test_any_run_of_edits_ends_as_a_fresh_analysis(kind, seed, monkeypatch, edits=14):
    monkeypatch.setattr(recompute, "_MOST_REACHED", 1.0)
    rng, result, put_together = random.Random(seed), run(STUDIES[kind](seed)), 0
    for _ in range(edits):
        data = _edited(result.study.origin.data, rng)
        fresh = _outcome(lambda data: silforge.analyse(build_study(Document(data))), data)
        found = _outcome(lambda data, old: reanalyse(old, build_study(Document(data), old.study)), data, result)
        if isinstance(fresh, str):
            assert found == fresh
        else:
            assert found.study == fresh.study
            assert_same(found.to_dict(), fresh.to_dict())
            put_together, result = put_together + ("criterion ranks" in found.workings), found
    assert put_together > 1


def changed(result, changes):
    found = reanalyse(result, study := result.study.with_changes(changes))
    assert_same(found.to_dict(), silforge.analyse(study).to_dict())
    return found


def test_only_what_a_change_reaches_is_worked_out_again():
    before = run(small_plant(5))
    after = changed(before, {"subsystems.XV-3.proof_test": "4 yr"})
    assert [name for name, each in after.hazards.items() if each is not before.hazards[name]] == ["H-3", "H-8"]
    renamed = changed(after, {"subsystems.PLC.name": "The solver", "title": "A plant"})
    assert all(each is after.hazards[name] for name, each in renamed.hazards.items())


def test_one_cause_can_put_a_shared_function_in_high_demand():
    data = small_plant(5, model="time-dependent")
    data["functions"]["deluge"]["target"] = {"sil": 1}
    data["subsystems"]["PSV-3"]["pfd"] = 1
    data["subsystems"]["XV-3"] = {"pfd": 0.5}
    after = changed(run(data), {"hazards.H-3.causes.C0.frequency": 500})
    assert (after.functions["deluge"].mode, after.functions["SIF-3"].mode) == ("high", "high")
    assert changed(after, {"hazards.H-3.causes.C0.frequency": 0.1}).functions["deluge"].mode == "low"


def test_a_limit_on_the_whole_site_ties_every_target():
    before = changed(run(small_plant(4)), {"criteria.safety.people": {"pll": "1e-6/yr"}})
    after = changed(before, {"hazards.H-3.causes.C0.frequency": 0.9})
    assert after.functions["SIF-2"].target.pfd < before.functions["SIF-2"].target.pfd


def test_a_result_that_was_pickled_or_whose_study_was_edited_in_place():
    result = run(small_plant(3))
    changed(pickle.loads(pickle.dumps(result)), {"subsystems.PSV-2.pfd": 0.1})
    del result.study.hazards["H-2"].causes["C0"]
    assert list(reanalyse(result, result.study).hazards["H-2"].causes) == ["C1"]


def test_a_rebuilt_study_shares_what_was_not_edited():
    study = silforge.build(small_plant(3))
    data = copy.deepcopy(study.origin.data)
    data["subsystems"]["PSV-1"]["pfd"] = "0.5"
    rebuilt = rebuild(study, data)
    assert [name for name, each in rebuilt.subsystems.items() if each is not study.subsystems[name]] == ["PSV-1"]
    assert rebuilt.is_as_built and rebuilt.subsystems["PSV-1"].pfd == 0.5


def test_a_new_id_can_change_what_logic_that_was_not_edited_means():
    data = as_written({"format": 1, "subsystems": {"A": {"pfd": 0.1}, "B": {"pfd": 0.1}}})
    study = silforge.build(data | {"functions": {"F": {"needs": "A or B"}}})
    data = study.origin.data | {"subsystems": data["subsystems"] | {"A or B": {"pfd": "0.5"}}}
    assert rebuild(study, data).functions["F"].needs.name == "A or B"


def test_field_data_are_kept_where_nothing_has_changed():
    data = small_plant(8)
    causes = [next(iter(hazard["causes"].values())) for hazard in data["hazards"].values()]
    for failures, cause in enumerate(causes[:2], 1):
        cause["frequency"] = {"failures": failures, "hours": 1e6}
    previous, data = silforge.analyse(build_study(Document(data))), copy.deepcopy(data)
    next(iter(next(iter(data["hazards"].values()))["causes"].values()))["frequency"]["failures"] = 5
    study = build_study(Document(data), previous.study)
    records = reanalyse(previous, study).records
    assert [each.observed for each in records] == [5, 2]
    assert records == silforge.analyse(study).records and records[1] is previous.records[1]
