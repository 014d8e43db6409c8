"""Reports in Chromium, on the screen and on paper."""

import json
import re
import shutil
import subprocess
from functools import cache

import pytest
from report.document.report_studies import MARKUP, crowded, hostile

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.report.document.html import html_of
from silforge.report.document.report import report_of

HARD = {"crowded": crowded, "hostile": hostile}

TABLES = """tables => tables.map(table => {
    const own = cell => [...cell.childNodes].filter(n => n.nodeName != 'SMALL').map(n => n.textContent).join('').trim();
    const heads = [...table.tHead.rows[0].cells].map(own);
    return [...table.tBodies[0].rows].map(row => Object.fromEntries([...row.cells].flatMap(
        (cell, n) => [[heads[n], own(cell)], [heads[n] + ' note', cell.querySelector('small')?.textContent ?? '']])));
})"""

LAYOUT_FAULTS = """() => {
    const faults = [];
    for (const each of document.querySelectorAll('td, th, p, h1, h3, dd, li, figcaption, .chapter'))
        if (each.scrollWidth > each.clientWidth + 1) faults.push('too wide: ' + each.textContent.slice(0, 60));
    for (const table of document.querySelectorAll('table')) {
        const chapter = table.closest('.chapter'), edge = parseFloat(getComputedStyle(chapter).paddingRight);
        if (table.getBoundingClientRect().right > chapter.getBoundingClientRect().right - edge + 1)
            faults.push('in the margin: ' + table.textContent.slice(0, 60));
    }
    for (const svg of document.querySelectorAll('svg')) {
        const frame = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
        texts.forEach(([words, a], n) => {
            if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1
                || a.bottom > frame.bottom + 1) faults.push('clipped: ' + words);
            for (const [other, b] of texts.slice(0, n))
                if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
                    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
                    faults.push('overlap: ' + words + ' | ' + other);
        });
    }
    return faults;
}"""


@cache
def made(name):
    result = silforge.analyse(silforge.build(HARD[name]()) if name in HARD else silforge.load(example_path(name)))
    return json.loads(json.dumps(result.to_dict())), html_of(report_of(result))


@pytest.fixture
def opened(watched, tmp_path):
    def open_report(name):
        path = tmp_path / "report.html"
        path.write_text(made(name)[1], encoding="utf-8")
        watched.page.goto(path.as_uri())
        assert (watched.errors, watched.requests) == ([], [path.as_uri()])
        return watched.page

    return open_report


def tables(page, selector):
    return page.eval_on_selector_all(selector, TABLES)


def id_in(row, column):
    """An id stands under its name, if it has one, and before any description."""
    return row[f"{column} note"].split(". ")[0] or row[column]


def assert_printed(text, value):
    """The first figure of a text is the JSON's, to three digits."""
    if value is None:
        assert text in ("?", "")
    else:
        assert float(re.search(r"\d[\d.]*(e-?\d+)?", text)[0]) == pytest.approx(value, rel=5.01e-3, abs=0)


@pytest.mark.parametrize("name", [*example_names(), *HARD])
def test_it_is_offline_and_whole_and_has_the_figures_of_the_json(opened, name):
    page, data = opened(name), made(name)[0]
    assert page.evaluate(LAYOUT_FAULTS) == []
    assert page.evaluate("[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length") == 0
    words = {True: "met", False: "not met", None: "not determined"}

    (summary,) = tables(page, "#s1 table.functions")
    judged = {key for key, each in data["functions"].items() if each["target"] or each["screening"]}
    assert {id_in(row, "Function") for row in summary} == (judged or set(data["functions"]))
    for row in summary:
        function = data["functions"][id_in(row, "Function")]
        assert_printed(row.get("Achieved note", ""), function["achieved"]["pfd"])
        if (target := function["target"]) and target["pfd"]:
            printed = float(re.search(r"PFD ≤ ([\d.e-]+)", row["Required note"])[1])
            assert target["pfd"] * 0.99 < printed <= target["pfd"] * (1 + 1e-9)
        if target and not function["screening"]:
            assert (row["Required"], row["Verdict"]) == (f"SIL {target['sil']}", words[target["met"]])

    shown = {(row["Criterion"], row["Tolerable"]): row for each in tables(page, "table.criteria") for row in each}
    assert [label for label, _ in sorted(shown)] == sorted(each["label"] for each in data["criteria"])
    for each in data["criteria"]:
        row = next(row for (label, _), row in shown.items() if label == each["label"])
        assert row["Verdict"] == words[each["met"]]
        row.setdefault("At targets", row["As designed"])  # where nothing is allocated, the two are one
        for column, key in (("Tolerable", "tolerable"), ("As designed", "as_designed"), ("At targets", "at_target")):
            assert_printed(row[column], each[key])

    for rows, hazard in zip(tables(page, "table.segments"), data["hazards"].values(), strict=True):
        for row in rows:
            dimension = row["Segment note"] or next(iter(hazard["consequences"]))
            assert_printed(row["As designed"], hazard["consequences"][dimension][row["Segment"]]["as_designed"])

    for row in [row for each in tables(page, "table.subsystems") for row in each]:
        assert_printed(row["PFD"], data["subsystems"][id_in(row, "Subsystem")]["pfd"])

    causes = [cause for hazard in data["hazards"].values() for cause in hazard["causes"].values()]
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent))"
    rows = page.eval_on_selector_all(".worksheet tbody tr:not(:has([colspan]))", cells)
    for row, cause in zip(rows, causes, strict=True):
        for column, key in ((4, "frequency"), (10, "intermediate"), (12, "mitigated")):
            assert_printed(row[column].strip(), cause[key])


def test_the_layout_check_sees_faults(watched):
    texts = '<text x="5" y="20">one</text><text x="8" y="21">two</text><text x="95" y="40">three</text>'
    watched.page.set_content(f'<svg width="100" height="50">{texts}</svg><p style="width: 9px">wide</p>')
    assert watched.page.evaluate(LAYOUT_FAULTS) == ["too wide: wide", "overlap: two | one", "clipped: three"]


def test_markup_in_a_users_text_is_shown_as_text(opened):
    page = opened("hostile")
    assert page.title() == page.text_content("h1") == MARKUP
    assert page.locator("script, img, u, s, q").count() == 0
    assert page.evaluate("[window.ran, document.styleSheets.length]") == [None, 1]
    drawn = page.locator("svg text").all_text_contents()
    assert {"<b>layer</b>", "<u>s</u>", "<q>4"} <= set(drawn)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on PATH")
@pytest.mark.parametrize("name", [*example_names(), *HARD])
def test_on_paper_pages_are_numbered_a4_and_none_ends_in_a_heading(opened, tmp_path, name):
    page, path = opened(name), tmp_path / "report.pdf"
    page.pdf(path=path, prefer_css_page_size=True)
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True, encoding="utf-8").stdout
    sheets = text.split("\f")[:-1]
    headings = {" ".join(each.split()) for each in page.locator("h2, h3, caption").all_text_contents()}
    assert "Required" in sheets[0]
    for number, sheet in enumerate(sheets, 1):
        *_, last, footer = (" ".join(line.split()) for line in sheet.splitlines() if line.strip())
        assert footer.endswith(f"Page {number} of {len(sheets)}")
        assert last not in headings or "Contents" in sheet
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", path.read_bytes())
    assert {tuple(sorted(round(float(side) / 72 * 25.4) for side in size)) for size in sizes} == {(210, 297)}
    if name == "crowded":
        assert sum("Protection layers (PFD)" in sheet for sheet in sheets) > 2
