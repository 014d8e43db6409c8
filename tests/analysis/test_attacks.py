"""Attacks that defeat a layer with some probability. The reference is the mixture of attacks that are certain."""

import copy
import math
from itertools import product
from statistics import NormalDist

import pytest
from support.helpers import close, lopa, run

import silforge
from silforge.analysis.variation.recompute import reanalyse

TAG = {"lambda_du": 2e-6, "lambda_dd": 1e-6, "mttr": "8 h", "proof_test": "1 yr"}


def attacked(fails=None, **sections):
    attack = {
        "kind": "attack",
        "frequency": 0.02,
        "layers": ["BPCS", "SIS"],
        "fails": fails or {"BPCS": 0.3, "SIS": 0.5},
    }
    causes = {"upset": {"frequency": 0.1, "layers": ["BPCS", "SIS"]}, "intrusion": attack}
    data = lopa(causes, 1e-3, **({"subsystems": {"BPCS": 0.1, "SIS": 0.01}} | sections))
    data["criteria"]["safety"]["segments"]["Bad"]["fatalities"] = 1
    return data


def of_attacks(result):
    return result.hazards["h"].consequences["safety"]["Bad"].attack


@pytest.mark.parametrize("chances", [{"A": 0.3, "BPCS": 0.6}, {"pair": 0.2, "SIS": 0.1}, {"B": 0.5, "logic": 1}])
def test_it_is_the_mixture_of_certain_attacks(chances):
    subsystems = {"A": TAG, "B": TAG, "logic": 1e-3, "valve": 0.02, "BPCS": 0.1}
    subsystems["pair"] = {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1, "degrades_to": "trip"}
    data = attacked(
        chances,
        subsystems=subsystems,
        functions={"SIS": {"needs": "pair and (logic or valve)"}},
        common_cause={"g": {"members": ["BPCS", "valve"], "beta": 0.1}},
    )
    mixture = 0.0
    for state in product((True, False), repeat=len(chances)):
        certain = copy.deepcopy(data)
        certain["hazards"]["h"]["causes"]["intrusion"]["fails"] = [
            n for n, hit in zip(chances, state, strict=True) if hit
        ]
        weight = math.prod(p if hit else 1 - p for p, hit in zip(chances.values(), state, strict=True))
        mixture += weight * run(certain).hazards["h"].frequency_by_formula
    assert run(data).hazards["h"].frequency_by_formula == close(mixture, 1e-6)


def test_hazards_that_are_alike_keep_their_own_chances():
    data = attacked()
    data["hazards"]["g"] = attacked({"BPCS": 0.9, "SIS": 0.9})["hazards"]["h"]
    found = [each.causes["intrusion"].mitigated for each in run(data).hazards.values()]
    assert found == close([0.02 * 0.37 * 0.505, 0.02 * 0.91 * 0.901])


def test_the_target_of_a_function_that_may_be_defeated():
    def target(chance):
        data = attacked({"BPCS": 0.3, "SIS": chance}, subsystems={"BPCS": 0.1}, functions={"SIS": {"allocate": True}})
        return run(data).functions["SIS"].target

    assert target(0.1).pfd == close((1e-3 - 0.0074 * 0.1) / (0.01 + 0.0074 * 0.9), 1e-6)
    assert target(0.5).status == "unreachable"


def test_why_names_both_ways_and_varies_the_chances():
    why = silforge.explain(run(attacked()), hazards=["h"]).to_dict()["hazards"]["h"]
    assert "['BPCS (defeated by intrusion)', 'SIS']" in str(why) or "['SIS', 'BPCS (defeated by intrusion)']" in str(
        why
    )
    (swing,) = [each for each in why["sensitivity"]["inputs"] if each["input"].endswith("fails.SIS")]
    assert swing["at_high"] == close((1e-4 + 0.02 * 0.37) / 1e-3)


def test_a_chance_may_be_a_distribution():
    result = run(attacked({"BPCS": 0.3, "SIS": {"distribution": "uniform", "low": 0, "high": 1}}))
    spread = silforge.simulate(result, samples=4000).hazards["h"].frequency
    assert spread.p95 == close(1e-4 + 0.0074 * (0.95 + 0.05 * 0.01), 0.02)


@pytest.mark.parametrize(
    ("fails", "option", "left"),
    [
        (None, {"set": {"h.causes.intrusion.fails.SIS": 0}}, 0.37 * 0.01),
        (None, {"set": {"h.causes.intrusion.fails": {"SIS": 0}}}, 0.37 * 0.01),
        (None, {"remove": ["h.causes.intrusion.fails.BPCS"]}, 0.1 * 0.505),
        (["BPCS", "SIS"], {"set": {"h.causes.intrusion.fails.SIS": 0.5}}, 0.505),
        (["BPCS"], {"add": {"h.causes.intrusion.fails": {"SIS": 0.5}}}, 0.505),
        ({"BPCS": 0.3}, {"add": {"h.causes.intrusion.fails": "SIS"}}, 0.37),
    ],
)
def test_countermeasures(fails, option, left):
    result = run(attacked(fails, options={"o": option | {"capital": 1}}))
    (fall,) = silforge.appraise(result).options[0].reductions
    assert (fall.after, fall.attack_per_yr) == close((1e-4 + 0.02 * left, of_attacks(result) - 0.02 * left))


def with_options(value_of_life):
    options = {
        "key": {"name": "Key switch", "capital": "100k", "set": {"h.causes.intrusion.fails.SIS": 0}},
        "training": {"capital": "1k", "set": {"h.causes.upset.frequency": 0.05}},
    }
    return attacked(options=options, economics={"life": "10 yr", "discount_rate": 0, "value_of_life": value_of_life})


def test_the_value_of_a_life_may_be_a_distribution():
    appraisal = silforge.appraise(run(with_options({"distribution": "lognormal", "median": "2M", "error_factor": 3})))
    (key,) = [each for each in appraisal.options if each.id == "key"]
    logs = NormalDist(math.log(2e6), math.log(3) / NormalDist().inv_cdf(0.95))
    assert key.chance_pays == close(1 - logs.cdf(math.log(1e5 / (10 * 0.0074 * 0.495))))
    assert [each.value_of_life for each in key.sensitivity[-2:]] == close([2e6 / 3, 6e6])
    assert appraisal.value_of_life == close(math.exp(logs.mean + logs.variance / 2))


def test_the_chapter_on_security(tmp_path):
    silforge.write_report(run(with_options("2M")), tmp_path / "r.html", chapters=["security"])
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("30%", "50%", "0.187", "Key switch")) and "training" not in page
    with pytest.raises(silforge.StudyError, match="nothing for"):
        silforge.write_report(run(lopa({"c": {"frequency": 1}})), tmp_path / "r.html", chapters=["security"])


def test_the_workbook_the_diff_and_an_edit(tmp_path):
    data = attacked({"BPCS": 0.3, "SIS": {"distribution": "beta", "alpha": 1, "beta": 1}})
    data["hazards"] |= {f"h{n}": attacked(["SIS"])["hazards"]["h"] for n in range(3)}
    result = run(data)
    silforge.save(result.study, tmp_path / "s.xlsx")
    assert silforge.load(tmp_path / "s.xlsx") == result.study
    changed = result.study.with_changes({"hazards.h.causes.intrusion.fails.BPCS": 1})
    assert [each.where for each in silforge.compare(result, changed).inputs] == [
        "hazards.h.causes.intrusion.fails.BPCS"
    ]
    assert reanalyse(result, changed).to_dict() == silforge.analyse(changed).to_dict()


@pytest.mark.parametrize(
    ("fails", "kind", "words"),
    [
        ({"SIS": 30}, "attack", r"fails.SIS: .* write 30%"),
        ({"SIS": None}, "attack", "there is no value"),
        ({"SYS": 0.3}, "attack", "not defined"),
        ({"SIS": 0.3}, "bpcs", "only an attack"),
    ],
)
def test_bad_chances(fails, kind, words):
    data = attacked(fails)
    data["hazards"]["h"]["causes"]["intrusion"]["kind"] = kind
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build(data)
