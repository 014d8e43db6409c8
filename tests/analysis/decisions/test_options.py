"""Cost and benefit (Kosmowski, section 5), and what an option does to a study."""

import copy
import json

import pytest
from support.helpers import close, command, example, lopa, run

import silforge
from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.decisions.variants import Variants
from silforge.formats.examples import example_path
from silforge.methods.cost_benefit import annuity_factor

ECONOMICS = {"life": "30 yr", "discount_rate": "5%", "value_of_life": "2M", "disproportion": 1.5}
L_D = sum(1.05**-year for year in range(1, 31))


def kosmowski(option=None, tolerable=1, **harm):
    """His example: 0.1 a year, and a PFD that falls from 1e-2 to 1e-3."""
    data = lopa({"c": {"frequency": 0.1, "layers": ["SIS"]}}, tolerable, subsystems={"SIS": 1e-2}, economics=ECONOMICS)
    data["criteria"]["safety"]["segments"]["Bad"] |= harm
    return copy.deepcopy(data | {"options": {"o": {"capital": "50k", **(option or {"set": {"SIS.pfd": 1e-3}})}}})


def only(data):
    (option,) = appraise(run(data)).options
    return option


def errors(data):
    with pytest.raises(silforge.StudyError) as caught:
        appraise(run(data))
    return str(caught.value)


def test_the_annuity_factor():
    assert annuity_factor(0.05, 30) == close(15.372451, 1e-7)  # computed
    assert round(annuity_factor(0.05, 30), 1) == 15.4  # printed
    assert annuity_factor(0.05, 30) == close(L_D)
    assert annuity_factor(0, 30) == 30
    assert annuity_factor(1e-15, 30) == close(30)


@pytest.mark.parametrize(("fatalities", "computed", "printed"), [(1, 41_505.62, 41_600), (10, 415_056.2, 416_000)])
def test_the_justified_spend_for_lives(fatalities, computed, printed):
    option = only(kosmowski(fatalities=fatalities))
    assert option.justified_spend == close(computed, 1e-7)
    assert float(f"{option.justified_spend * 15.4 / L_D:.3g}") == printed  # he rounds L_d first
    assert option.justified is (fatalities == 10)
    assert option.cost_per_fatality == close(50_000 / (9e-4 * fatalities * L_D))


def test_losses_are_summed_over_hazards_and_attacks_count():
    data = kosmowski(loss="3M")
    attack = {"kind": "attack", "frequency": 0.02, "layers": ["BPCS", "SIS"], "fails": ["BPCS"]}
    data["subsystems"]["BPCS"] = {"pfd": 0.1}
    data["hazards"]["second"] = {"causes": {"a": attack}, "consequences": {"safety": "Bad"}}
    assert only(data).justified_spend == close(L_D * 3e6 * (0.1 + 0.02) * 9e-3)


def test_yearly_sums_count_in_the_ratio():
    option = only(
        kosmowski({"yearly_cost": "3k/yr", "yearly_saving": 1000, "set": {"SIS.pfd": 1e-3}}, fatalities=1, loss="1M")
    )
    cost = 50_000 + 2000 * L_D
    assert (option.cost, option.ratio) == (close(cost), close(L_D * 9e-4 * 4e6 / cost))
    assert option.net_cost_per_fatality == close((cost - L_D * 900) / (9e-4 * L_D))


@pytest.mark.parametrize("key", ["value_of_life", "discount_rate"])
def test_break_even_figures_put_back_in_give_a_ratio_of_one(key):
    data = kosmowski({"yearly_cost": 500, "set": {"SIS.pfd": 1e-3}}, fatalities=1, loss="1M")
    data["economics"][key] = getattr(only(data), f"break_even_{key}")
    assert only(data).ratio == close(1)


def test_each_case_of_the_sensitivity_is_a_run_on_those_terms():
    data = example("trip-options")
    options = appraise(run(data)).options
    assert [case.discount_rate for case in options[0].sensitivity] == [0, 0.02, 0.08, 0.05, 0.05]
    for number, case in enumerate(options[0].sensitivity):
        data["economics"] |= {"discount_rate": case.discount_rate, "value_of_life": case.value_of_life}
        again = {each.id: (each.rank, close(each.ratio)) for each in appraise(run(data), most_sets=1).options}
        assert {each.id: (each.sensitivity[number].rank, each.sensitivity[number].ratio) for each in options} == again


def test_a_risk_that_moves_to_a_milder_segment_is_charged():
    data = kosmowski()
    data["criteria"]["safety"]["segments"] = {
        "Bad": {"tolerable": 1, "loss": 100},
        "Mild": {"tolerable": 1, "loss": 30},
    }
    data["hazards"]["h"] = {"frequency": 0.1, "consequences": {"safety": {"Bad": "not SIS", "Mild": "otherwise"}}}
    assert only(data).loss_avoided_per_yr == close(9e-4 * 70)
    del data["criteria"]["safety"]["segments"]["Mild"]["loss"]
    assert "Mild is not valued" in only(data).remarks[0]


def test_a_saving_that_breaks_a_criterion_is_never_justified_and_ranks_last():
    data = kosmowski(tolerable=2e-3, loss=1000)
    data["options"]["save"] = {"yearly_saving": "1M", "set": {"SIS.pfd": 0.1}}
    appraisal = appraise(run(data))
    saving = appraisal.options[-1]
    assert (saving.id, saving.justified, saving.ratio) == ("save", False, None)
    assert saving.justified_spend == close(-L_D * 9) and saving.net_benefit > 0
    assert appraisal.cheapest.options == ()


@pytest.mark.parametrize(
    "change",
    [
        {"set": {"criteria.safety.segments.Bad.tolerable": 1}},
        {"set": {"criteria": {"safety": {"segments": {"Bad": {"tolerable": 1}}}}}},
        {"set": {"economics.value_of_life": "9M"}},
        {"remove": ["criteria.safety.segments.Bad.fatalities"]},
    ],
)
def test_another_yardstick_buys_nothing(change):
    appraisal = appraise(run(kosmowski({"capital": 0, **change}, 1e-4, fatalities=1)))
    assert (appraisal.options[0].justified_spend, appraisal.options[0].justified) == (0, False)
    assert "buys nothing" in appraisal.options[0].remarks[0]
    assert appraisal.cheapest.status == "impossible"


def test_dropping_the_consequences_buys_nothing():
    appraisal = appraise(run(kosmowski({"remove": "h.consequences"}, 1e-4, fatalities=1)))
    assert appraisal.options[0].justified_spend is None
    assert (appraisal.cheapest.status, appraisal.cheapest.options) == ("impossible", ())


def test_fewer_people_in_harms_way_is_a_benefit():
    option = only(kosmowski({"set": {"criteria.safety.segments.Bad.fatalities": 2}}, fatalities=10))
    assert option.lives_saved_per_yr == close(8e-3)


def test_lives_in_two_dimensions_are_not_added_unasked():
    data = kosmowski(fatalities=1)
    data["criteria"]["public"] = {"segments": {"Bad": {"tolerable": 1, "fatalities": 3}}}
    data["hazards"]["h"]["consequences"]["public"] = "Bad"
    assert "may be the same people" in errors(data)
    for lives_in, lives in (("safety", 1), ("public", 3), (["safety", "public"], 4)):
        data["economics"]["lives_in"] = lives_in
        assert only(data).lives_saved_per_yr == close(9e-4 * lives)


def test_what_is_not_given_leaves_the_benefit_open():
    assert only(kosmowski()).justified_spend is None
    data = kosmowski(fatalities=1)
    del data["economics"]["value_of_life"]
    assert (only(data).justified_spend, only(data).cost_per_fatality) == (None, close(50_000 / (9e-4 * L_D)))
    data = kosmowski(fatalities=1)
    data["subsystems"]["SIS"] = {}
    assert only(data).justified_spend is None


def changed(data, **option):
    return Variants(silforge.build(data | {"options": {"o": {"capital": 1, **option}}})).data(["o"])


def test_ids_with_dots_and_lists():
    data = lopa({"c": {"frequency": 1, "layers": ["PT-1.A", "PT-1"]}}, subsystems={"PT-1": 0.1, "PT-1.A": 0.2})
    after = changed(
        data,
        set={"PT-1.A.pfd": 0.02, "subsystems.PT-1": {"kind": "sis"}},
        add={"subsystems.PT-1.B": {"pfd": 0.3}, "h.causes.c.layers": "PT-1.B"},
        remove="h.causes.c.layers.PT-1.A",
    )
    assert after["subsystems"] == {
        "PT-1": {"pfd": "0.1", "kind": "sis"},
        "PT-1.A": {"pfd": "0.02"},
        "PT-1.B": {"pfd": "0.3"},
    }
    assert after["hazards"]["h"]["causes"]["c"]["layers"] == ["PT-1", "PT-1.B"]


def test_a_new_figure_for_a_modifier_keeps_its_dimensions():
    after = changed(example("trip-options"), set={"rupture.causes.blocked_outlet.modifiers.occupancy": 0.1})
    modifiers = after["hazards"]["rupture"]["causes"]["blocked_outlet"]["modifiers"]
    assert modifiers == {"occupancy": {"probability": "0.1", "dimensions": ["safety"]}}


def test_the_study_itself_is_left_as_it_is():
    study = silforge.load(example_path("trip-options"))
    before = copy.deepcopy(study.origin.data)
    appraise(silforge.analyse(study))
    assert study.origin.data == before


def test_options_that_change_one_value_exclude_each_other():
    data = kosmowski()
    for name in "AB":
        new = {f"subsystems.{name}": {"pfd": 0.1}, "h.causes.c.layers": name}
        data["options"][name] = {"capital": 1, "add": new}
    data["options"]["same"] = {"capital": 1, "set": {"subsystems.SIS": {"pfd": 2e-3}}}
    data["options"]["list"] = {"capital": 1, "set": {"h.causes.c.layers": []}, "excludes": "o"}
    assert Variants(silforge.build(data)).excludes == {
        "o": ["same", "list"],
        "A": ["list"],
        "B": ["list"],
        "same": ["o"],
        "list": ["o", "A", "B"],
    }


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"set": {"SSI.pfd": 0.1}}, 'there is no "SSI" in the study. Did you mean "SIS"?'),
        ({"set": {"subsystems.New.pfd": 0.1}}, 'there is no "New" in subsystems'),
        ({"set": {"SIS.pdf": 0.1}}, 'Did you mean "pfd"?'),
        ({"set": {"SIS.pfd.mean": 0.1}}, "is one value"),
        ({"set": {"SIS.pfd": None}}, "there is no value"),
        ({"set": {"SIS.pfd": 0.1, "subsystems.SIS.pfd": 0.2}}, "twice"),
        ({"set": {"options.o.capital": 0}}, "no part of the design"),
        ({"set": {"SIS.tree.file": "a.xml"}}, "reads no file"),
        ({"add": {"subsystems.New.pfd": 0.1}}, "give all its keys"),
        ({"add": {"SIS.pfd": 0.1}}, "is there already"),
        ({"add": {"h.causes.c.layers": "SIS"}}, "in this list already"),
        ({"add": {"h.causes.d.layers": "SIS"}}, "Correct the place"),
        ({"remove": ["h.causes.c.layers.X"]}, 'there is no "X"'),
        ({"add": {"h.causes.c.layers": "PSV"}}, 'names "PSV", which is not defined'),
        ({"set": {"SIS.device": "valve"}}, 'names "valve", which is not defined'),
        ({"remove": ["SIS.vote"]}, "does not give"),
        ({"name": "nothing"}, "changes nothing"),
        ({"set": {"SIS.pfd": 0.1}, "excludes": "p"}, "no other option"),
        ({"set": {"SIS.pfd": 0.1}, "capital": "EUR 5"}, "is not a number"),
        ({"set": {"SIS.pfd": 0.1}, "capital": None}, "has no cost"),
    ],
)
def test_an_option_that_names_nothing_is_refused_on_loading(option, words):
    with pytest.raises(silforge.StudyError) as caught:
        silforge.build(kosmowski(option))
    assert words in str(caught.value)


def test_a_yearly_cost_needs_the_economics():
    data = kosmowski({"yearly_cost": 1, "set": {"SIS.pfd": 1e-3}})
    del data["economics"]
    assert "without a life and a discount rate" in errors(data)


def revised(tmp_path, old, new):
    text = example_path("trip-options").read_text(encoding="utf-8").replace(old, new)
    (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
    return tmp_path / "s.yaml", f"s.yaml:{text[: text.index(new)].count(chr(10)) + 1}: "


@pytest.mark.parametrize("name", ["run", "check", "options", "optimise"])
def test_every_command_refuses_an_option_that_names_nothing(tmp_path, name):
    path, place = revised(tmp_path, "PT.vote", "TP.vote")
    done = command(name, path)
    assert done.exit_code == 2
    assert f'{place}option second_transmitter cannot set "TP.vote"' in done.stderr


def test_an_option_that_makes_the_study_invalid_is_placed_at_the_option(tmp_path):
    path, place = revised(tmp_path, "PT.vote: 1oo2, PT.beta: 5%", "PT.vote: 2oo3")
    done = command("options", path)
    assert done.exit_code == 2
    assert f"{place}with option second_transmitter, subsystem PT is redundant (2oo3) and has no beta" in done.stderr


def test_the_command():
    shown = command("options", example_path("trip-options")).stdout
    assert "test_twice and fence, for 61,117 EUR" in shown and "Proven" in shown
    data = json.loads(command("options", example_path("trip-options"), "--json").stdout)
    assert data["cheapest"]["cost"] == close(15_000 + 3000 * L_D)
    assert [option["rank"] for option in data["options"]] == [1, 2, 3, 4, 5, 6]
    done = command("options", example_path("tunnel"))
    assert done.exit_code == 2 and "has no options" in done.stderr


@pytest.mark.parametrize(("tolerable", "justified"), [(1, True), (1e-4, False)])
def test_a_saving_never_pays_where_it_widens_a_miss(tolerable, justified):
    data = kosmowski({"yearly_saving": "50k", "set": {"SIS.pfd": 2e-2}}, tolerable, fatalities=1)
    data["options"]["better"] = {"capital": "1M", "set": {"SIS.pfd": 1e-3}}
    option = next(each for each in appraise(run(data)).options if each.id == "o")
    assert option.net_benefit > 0
    assert (option.justified, option.rank) == (justified, 1 if justified else 2)


def test_an_option_that_claims_too_much_is_named():
    option = only(kosmowski({"add": {"subsystems.B": {"kind": "bpcs", "pfd": 1e-3}, "h.causes.c.layers": "B"}}, loss=1))
    assert [remark for remark in option.remarks if "bpcs-credit" in remark]
    assert not only(kosmowski(loss=1)).remarks
