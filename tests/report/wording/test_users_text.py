"""An id that looks like a part of one of our sentences reaches every view whole."""

import re
from html import unescape

import pytest
from support.helpers import lopa

import silforge
from silforge.formats.yaml.writer import write_yaml
from silforge.report.html import render_report
from silforge.report.terminal.summary import summary
from silforge.workbench.session import Asked, Session

IDS = ["a -- b", "a  b", "a   b", "a <= b", "a -> b", "No. 2, east", "a; governing b", "not met", "a +/- b"]


def failing(hazard):
    data = lopa({"c": {"frequency": 0.1, "layers": ["F"]}}, 5e-4, functions={"F": {"allocate": True, "pfd": 0.02}})
    return data | {"hazards": {hazard: data["hazards"]["h"]}}


def text_of(page):
    return unescape(re.sub("<[^>]*>", "", page))


@pytest.mark.parametrize("name", IDS)
def test_the_report_names_the_option_to_buy(name):
    data = failing("h") | {"options": {name: {"capital": 100, "set": {"functions.F.pfd": 1e-3}}}}
    text = text_of(render_report(silforge.analyse(silforge.build(data))))
    assert f"The cheapest set that meets every criterion. {name}, for 100.00." in text


@pytest.mark.parametrize("name", IDS)
def test_the_workbench_says_which_hazard_is_not_met(name, tmp_path):
    shown = Session(tmp_path / "study.yaml").view(Asked(text=write_yaml(failing(name))))["panel"]
    (card,) = shown["cards"]
    assert f"set by {name}: Bad, tolerable 5.00e-4/yr, as designed 2.00e-3/yr: not met." in card["details"]
    assert f"{name}: Bad is at 2.00e-3/yr" in card["why"]
    assert (card["level"], card["needs"], card["achieved"]) == (
        "SIL 2",
        "needs PFD ≤ 5.00e-3 (RRF 200)",
        "SIL 1 (PFD 0.02)",
    )


def test_a_row_takes_its_tone_from_its_verdict_and_not_from_its_name():
    data = lopa({"not met": {"frequency": 1e-9}})
    lines = list(summary(silforge.analyse(silforge.build(data))))
    assert [line.tone for line in lines if "not met" in line.text] == [""]


def test_a_notebook_shows_the_answer_with_users_text_as_text():
    markup = "<img src=x>"
    page = silforge.analyse(silforge.build(failing(markup) | {"title": markup}))._repr_html_()
    assert "<img" not in page
    for words in ("the risk is not tolerable", "SIL 2 PFD ≤ 5.00e-3", "is above the 5.00e-3 allowed", f"{markup}: Bad"):
        assert words in text_of(page)
    assert "Limits that are missed" in page
