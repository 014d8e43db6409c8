"""Response time and spurious trips, as figures and in the verdict."""

import itertools
import random

import pytest
from support.helpers import close, command, run

import silforge
from silforge.analysis.verification.response import MOST_ENTWINED, ResponseTimes
from silforge.formats.yaml.writer import write_yaml
from silforge.methods.stopwatch import time_beside_limit
from silforge.study.structure import Structure

TIMES = {"PT": "1.5 s", "PLC": "0.3 s", "XV": "20 s"}
RATES = {"lambda_du": "100 FIT", "proof_test": "1 yr"}


def timed(**times):
    return {name: {"pfd": 1e-3} | ({} if s is None else {"response_time": f"{s} s"}) for name, s in times.items()}


def trip(subsystems=None, **function):
    parts = {name: {"pfd": 1e-3, "response_time": time} for name, time in TIMES.items()} | (subsystems or {})
    return {
        "format": 1,
        "source": "Invented",
        "subsystems": parts,
        "functions": {"F": {"needs": list(TIMES), **function}},
    }


def analysed(data):
    return silforge.analyse(silforge.build(data))


def response(subsystems, needs, **more):
    functions = {"F": {"needs": needs}, **more.pop("functions", {})}
    study = silforge.build({"format": 1, "subsystems": subsystems, "functions": functions, **more})
    return ResponseTimes(Structure(study)).of("F")


def codes(result):
    return [each.code for each in result.findings]


@pytest.mark.parametrize("target", [{"target": {"sil": 2}}, {}])
@pytest.mark.parametrize(
    ("limit", "passed", "found"),
    [
        ("1 min", True, []),
        ("43.6 s", True, []),
        ("43 s", True, ["response-over-half"]),
        ("21800 ms", True, ["response-over-half"]),
        ("15 s", False, ["response-too-slow"]),
    ],
)
def test_the_time_must_be_within_the_process_safety_time(target, limit, passed, found):
    result = analysed(trip(process_safety_time=limit, **target))
    figures = result.to_dict()["functions"]["F"]["response"]
    assert (figures["time_s"], figures["slowest"]) == (21.8, {"PT": 1.5, "PLC": 0.3, "XV": 20})
    assert (result.passed, figures["met"], codes(result)) == (passed, passed, found)
    assert not target or result.functions["F"].target.met is passed


@pytest.mark.parametrize(("limit", "met"), [("1 min", None), ("15 s", False)])
def test_a_part_with_no_time_decides_nothing_unless_the_rest_is_too_slow(limit, met):
    result = analysed(trip(timed(PLC=None), process_safety_time=limit, target={"sil": 2}))
    function = result.functions["F"]
    assert (function.response.time_s, function.response.missing) == (None, ("PLC",))
    assert (result.passed, function.target.met) == (False, met)


def test_a_function_that_is_one_block_has_no_time():
    result = analysed({"format": 1, "functions": {"F": {"pfd": 0.01, "process_safety_time": "1 min"}}})
    assert not result.passed
    assert "List the subsystems of F under needs" in result.obstacles[0].remedy


def test_without_a_limit_nothing_is_asked():
    assert analysed(trip(timed(PLC=None))).passed
    assert response(timed(A=None), ["A"]) is None


@pytest.mark.parametrize(("limit", "tolerable"), [("1 min", True), ("15 s", None)])
def test_a_hazard_does_not_rest_on_a_function_that_is_too_slow(limit, tolerable):
    data = trip(process_safety_time=limit) | {
        "criteria": {"safety": {"segments": {"Bad": {"tolerable": 1e-3}}}},
        "hazards": {"H": {"causes": {"c": {"frequency": 0.1, "layers": ["F"]}}, "consequences": {"safety": "Bad"}}},
    }
    assert analysed(data).tolerable is tolerable


@pytest.mark.parametrize(
    ("needs", "time_s"),
    [
        ("A or B or C", 4),
        ("atleast(2, A, B, C)", 4),
        ("atleast(3, A, B, C)", 4),
        ("(A and B) or (A and C)", 5),
        ("A and A", 1),
        ("A and (A or C)", 1),
        ("A or (A and D)", 1),
        ("(C or A) and (C or B)", 4),
        ("A and not C", 1),
        ("not (not A or not C)", 5),
        ("C and inner", 5),
    ],
)
def test_logic_worked_by_hand(needs, time_s):
    found = response(timed(A=1, B=2, C=4, D=None), needs, functions={"inner": {"needs": ["A", "C"]}})
    assert found.time_s == time_s


def test_the_slowest_channel_counts_and_a_device_gives_its_time():
    devices = {"fast": {"response_time": "1 s", **RATES}, "slow": {"response_time": "9 s", **RATES}, "bare": RATES}
    for channels, time_s, known_s in ((["fast", "slow"], 9, 9), (["slow", "bare"], None, 9)):
        found = response({"V": {"vote": "1oo2", "beta": 0.1, "channels": channels}}, ["V"], devices=devices)
        assert (found.time_s, found.known_s) == (time_s, known_s)


@pytest.mark.parametrize(("member", "time_s"), [(None, 5), (3, 5), (8, 8)])
def test_a_votes_own_time_stands_for_its_members_unless_they_are_slower(member, time_s):
    vote = {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1, "response_time": "5 s"}
    assert response(timed(A=None, B=member) | {"V": vote}, ["V"]).time_s == time_s


def test_past_the_limit_shared_tags_only_overstate():
    times = {f"T{number}": number for number in range(1, MOST_ENTWINED + 3)}
    either = " or ".join(times)
    assert response(timed(**times), f"T1 and ({either})").time_s == 1 + max(times.values())


# A second calculation: every state of the tags, and every choice of channels in it. Logic is (k, terms), k 0 in series.


def works(node, up):
    return (
        node in up if isinstance(node, str) else sum(works(each, up) for each in node[1]) >= (node[0] or len(node[1]))
    )


def signal_paths(node, up):
    if isinstance(node, str):
        return [{node}]
    paths = [signal_paths(each, up) for each in node[1] if works(each, up)]
    return [p for each in paths for p in each] if node[0] else [set().union(*c) for c in itertools.product(*paths)]


def stopwatch(node, up, times):
    """When it acts, if no tag stands twice."""
    if isinstance(node, str):
        return times[node] if node in up else float("inf")
    each = sorted(stopwatch(term, up, times) for term in node[1])
    return each[node[0] - 1] if node[0] else sum(each)


def random_logic(rng, pick, depth):
    if not depth or rng.random() < 0.25:
        return pick()
    terms = list(dict.fromkeys(random_logic(rng, pick, depth - 1) for _ in range(rng.randint(2, 3))))
    return rng.choice([0, rng.randint(1, len(terms))]), tuple(terms)


def written(rng, node, data):
    """As logic, an inner function, or a vote of tags and chains."""
    if isinstance(node, str):
        return node
    k, terms = node
    chains = [[each] if isinstance(each, str) else () if each[0] else list(each[1]) for each in terms]
    members = [name for chain in chains for name in chain]
    if k and all(chains) and all(isinstance(m, str) for m in members) and len(set(members)) == len(members):
        name = f"V{len(data['subsystems'])}"
        data["subsystems"][name] = {"vote": f"{k}oo{len(terms)}", "of": chains, "beta": 0.1}
        return name
    texts = list(dict.fromkeys(written(rng, each, data) for each in terms))
    if k > 1 or rng.random() < 0.3:
        inner = [f"G{len(data['functions']) + place}" for place in range(len(texts))]
        data["functions"] |= {name: {"needs": text} for name, text in zip(inner, texts, strict=True)}
        texts = inner
    return f"atleast({k}, {', '.join(texts)})" if k > 1 else f"({(' or ' if k else ' and ').join(texts)})"


@pytest.mark.parametrize("shared", [False, True])
def test_against_a_listing_of_every_state(shared):
    for seed in range(120):
        rng, fresh = random.Random(seed), iter("ABCDEHIJK")
        top = random_logic(rng, (lambda r=rng: r.choice("ABCDEH")) if shared else fresh.__next__, 3 if shared else 2)
        times = {tag: rng.randint(1, 50) for tag in ("ABCDEH" if shared else "ABCDEHIJK")}
        states = [set(up) for size in range(len(times) + 1) for up in itertools.combinations(times, size)]
        acting = [up for up in states if works(top, up)]
        if shared:
            least = [up for up in acting if not any(works(top, up - {tag}) for tag in up)]
            expected = max(sum(map(times.get, path)) for up in least for path in signal_paths(top, up))
        else:
            expected = max(stopwatch(top, up, times) for up in acting)
        data = {"subsystems": timed(**times), "functions": {}}
        needs = written(rng, top, data)
        found = response(data["subsystems"], needs, functions=data["functions"])
        assert found.time_s == sum(found.slowest.values()) == expected, (seed, top)


def safe(rate):
    return {"lambda_s": rate, **RATES}


@pytest.mark.parametrize(
    ("valve", "most", "met", "code"),
    [
        (safe("3000 FIT"), 0.06, True, None),
        (safe("3000 FIT"), 0.05, False, "spurious-trips-too-many"),
        (safe(0), 0.03, True, None),
        (RATES, 0.06, None, "safe-rate-missing"),
        ({"pfd": 1e-3}, 0.06, None, "safe-rate-missing"),
        ({"pfd": 1e-3}, 0.02, False, "spurious-trips-too-many"),
    ],
)
def test_spurious_trips_are_judged(valve, most, met, code):
    result = analysed(trip({"PT": safe("1000 FIT"), "PLC": safe("2000 FIT"), "XV": valve}, max_spurious_trips=most))
    trips = result.functions["F"].spurious_trips
    per_hour = 6e-6 if valve.get("lambda_s") else 3e-6
    assert trips.known_per_yr == pytest.approx(per_hour * 8760, rel=1e-6, abs=0)
    assert (trips.met, result.passed) == (met, bool(met))
    assert [each.code for each in result.obstacles] == [code] * bool(code)


def test_spurious_trips_of_a_function_without_hardware_are_not_determined():
    result = analysed(trip(max_spurious_trips="0.1/yr"))
    assert (result.passed, result.functions["F"].spurious_trips.missing) == (False, ("PT", "PLC", "XV"))


@pytest.mark.parametrize(
    ("general", "own", "noted"),
    [("Energize to trip", None, True), ("ETT", "de-energised", False), ("DTT", "energise", True), (None, None, False)],
)
def test_a_function_that_needs_power_gets_a_note(general, own, noted):
    result = analysed(trip(srs={"trip_principle": own}) | {"srs": {"trip_principle": general}})
    assert codes(result) == ["energise-to-trip"] * noted


@pytest.mark.parametrize("target", [{"target": {"sil": 2}}, {}])
@pytest.mark.parametrize(("limit", "words", "code"), [("1 min", "60 s: met", 0), ("15 s", "15 s: not met", 1)])
def test_the_terminal_shows_the_time_beside_its_limit(tmp_path, target, limit, words, code):
    (path := tmp_path / "s.yaml").write_text(write_yaml(trip(process_safety_time=limit, **target)))
    assert f"21.8 s against a process safety time of {words}" in " ".join(command("run", path).stdout.split())
    assert command("check", path).exit_code == code


def test_a_time_above_its_limit_never_prints_as_equal():
    assert time_beside_limit(15.00001, 15) == ("15.01 s", "15 s")
    assert time_beside_limit(600, 7200) == ("10 min", "120 min")


@pytest.mark.parametrize(
    ("function", "part", "counted"),
    [
        ({}, {}, 0.0),
        ({"mode": "high"}, {}, 1e-5),
        ({"target": {"pfh": 1e-6}}, {}, 1e-5),
        ({"mode": "high"}, {"on_detected": "trip"}, 1e-5),
        ({"mode": "high"}, {"on_detected": "continue"}, 0.0),
        ({"mode": "high"}, {"vote": "1oo2", "beta": 0, "lambda_s": 0}, 2 * 1e-5**2 * 8),
    ],
)
def test_a_shutdown_that_the_pfh_relies_on_is_a_spurious_trip(function, part, counted):  # computed
    item = {"lambda_du": 1e-7, "lambda_dd": 1e-5, "lambda_s": 1e-7, "mttr": "8 h", "proof_test": "1 yr"} | part
    functions = {"F": {"needs": "X", "max_spurious_trips": "0.01/yr"} | function}
    result = run({"format": 1, "subsystems": {"X": item}, "functions": functions})
    trips = result.functions["F"].spurious_trips
    assert trips.per_yr == close((item["lambda_s"] + counted) * 8760, 1e-3)
    assert (trips.met, trips.per_yr) == (counted < 1e-6, result.verification.functions["F"].spurious_trips_per_yr)
