"""The drawing of a function."""

from xml.etree import ElementTree

import pytest

import silforge
from silforge.analysis.exhibits.function import OtherUse, function_parts
from silforge.report.drawings.canvas import WIDTH, text_width
from silforge.report.drawings.function import function_drawing

SVG = "{http://www.w3.org/2000/svg}"
RATES = {"lambda_du": "500 FIT", "proof_test": "1 yr"}


def analysed(subsystems, needs, **more):
    functions = {"F": {"needs": needs}, **more.pop("functions", {})}
    return silforge.analyse(silforge.build({"format": 1, "subsystems": subsystems, "functions": functions, **more}))


def drawn(result, name="F"):
    return ElementTree.fromstring(function_drawing(result, name))


def ids(element):
    return [each.get("data-subsystem") for each in element.iter() if each.get("data-subsystem")]


def texts(element):
    return ["".join(each.itertext()) for each in element.iter(f"{SVG}text")]


def test_kinds_set_the_order_and_a_tag_takes_its_votes():
    subsystems = {
        "legs": {"kind": "final-element", "vote": "1oo2", "of": [["S1", "V1"], ["S2", "V2"]], "beta": 0.1},
        **dict.fromkeys(["S1", "V1", "S2", "V2", "barrier"], RATES),
        "high": {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1},
        **{tag: {"kind": "sensor", **RATES} for tag in "AB"},
    }
    result = analysed(subsystems, ["legs", "barrier", "high"])
    parts = function_parts(result, "F")
    assert [(each.name, each.stage) for each in parts] == [
        ("high", "sensor"),
        ("barrier", None),
        ("legs", "final-element"),
    ]
    assert {each.stage for each in parts[2].walk()} == {"final-element"}
    assert ids(drawn(result)) == ["high", "A", "B", "barrier", "legs", "S1", "V1", "S2", "V2"]


def test_names_are_not_taken_for_kinds_and_shares_need_no_hardware():
    result = analysed({"XV-1": {"pfd": 0.03}, "PT-1": {"pfd": 0.01}}, ["XV-1", "PT-1"])
    assert [each.share for each in function_parts(result, "F")] == pytest.approx([0.75, 0.25], abs=0)
    assert ids(drawn(result)) == ["XV-1", "PT-1"]
    assert {"75%", "25%"} <= set(texts(drawn(result)))
    assert "Sensors" not in texts(drawn(result))


def test_logic_and_short_votes_show_their_channels():
    subsystems = {"PT": {"vote": "2oo3", "beta": 0.05, **RATES}, **{tag: {"pfd": 0.1} for tag in "ABCDE"}}
    words = texts(drawn(analysed(subsystems, "PT and (A or B) and atleast(2, C, D, E)")))
    assert [each for each in words if "oo" in each and len(each) == 4] == ["2oo3", "1oo2", "2oo3"]
    assert {"ch. 1", "ch. 2", "ch. 3", "β 5%"} <= set(words)


def test_what_is_shared_says_with_what():
    cause = {"frequency": 0.1, "fails": ["A"], "layers": ["F"]}
    result = analysed(
        {tag: {"pfd": 0.01} for tag in "ABC"},
        ["A", "B", "C"],
        functions={"G": {"needs": ["B"]}, "outer": {"needs": ["F"]}},
        hazards={"H": {"causes": {"loop": cause}}},
    )
    shared = [each.shared for each in function_parts(result, "F")]
    assert shared == [(OtherUse("cause", "loop of H"),), (OtherUse("function", "G"),), ()]
    assert {"A: fails in the cause loop of H.", "B: shared with G."} <= set(texts(drawn(result)))


def test_users_text_stays_text():
    name = '"><script>&'
    assert ids(drawn(analysed({name: {"name": "<b>", "pfd": 0.1}}, [name]))) == [name]


def large_functions():
    long = {"pfd": 1e-3, "name": "Pressure transmitter on the discharge of the second stage " * 3}
    tags = {f"10-AREA-400-PZT-{number:05}-A": long for number in range(120)}
    names = list(tags)
    yield tags, names
    yield tags | {"V": {"vote": "2oo40", "of": names[:40], "beta": 0.1}}, ["V"]
    yield tags | {"V": {"vote": "1oo2", "of": [names[:12], names[12:24]], "beta": 0.1}}, ["V", *names[30:33]]
    nested = {
        f"V{i}": {"vote": "1oo2", "of": [names[i], f"V{i + 1}" if i < 11 else names[99]], "beta": 0} for i in range(12)
    }
    yield tags | nested, ["V0"]


@pytest.mark.parametrize(("subsystems", "needs"), list(large_functions()))
def test_long_names_and_many_parts_stay_on_a_page(subsystems, needs):
    svg = drawn(analysed(subsystems, needs))
    assert float(svg.get("height")) < 800
    assert len(ids(svg)) > 3
    for text in svg.iter(f"{SVG}text"):
        width = text_width("".join(text.itertext()), text.get("font-weight") == "bold")
        left = float(text.get("x")) - width * {"middle": 0.5, "end": 1}.get(text.get("text-anchor"), 0)
        assert 0 <= left <= WIDTH - width
        assert 0 < float(text.get("y")) < float(svg.get("height"))
