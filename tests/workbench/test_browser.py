"""The workbench in Chromium, used as a team would use it."""

import difflib
import json
import zipfile
from urllib.parse import urlsplit

from click.testing import CliRunner
from workbench.user import User

import silforge
from silforge.cli.main import cli
from silforge.formats.examples import FOLDER

MATRIX = "Which function needs what"


def saved(user, path):
    user.press("Control+s")
    assert user.text("#state") == "Saved"
    return silforge.load(path).origin.data


def test_a_newcomer_builds_the_separator_and_the_command_agrees(visit, study):
    path = study()
    user = visit(path)
    user.click("Start a new study")
    user.type("Release\tSerious\t1e-6\tHigh level\t0.1\t\t\tBPCS\t0.01\tPL1\t0.1\tSIF1\n")
    user.tab("Equipment", "Common cause")
    user.type("same_fluid\tBPCS, SIF1\t2%\n")
    assert user.level("SIF1") == "SIL 2"
    user.enter("Common cause", "same_fluid", "β", "10%")
    assert user.level("SIF1") == "SIL 3"
    assert not path.exists()
    user.press("Control+s")
    target = json.loads(CliRunner().invoke(cli, ["run", str(path), "--json"]).stdout)["functions"]["SIF1"]["target"]
    assert target["sil"] == 3
    shown = float(user.text(".card .needs").split()[3])
    assert 0.99 * target["pfd"] < shown <= target["pfd"]


def test_a_what_if_is_compared_undone_redone_and_saved_as_one_line(visit, study):
    path = study("subsea-separator")
    before, user = path.read_text(), visit(path)
    user.tab("Equipment", "Common cause")
    user.enter("Common cause", "same_fluid", "β", "10%")
    assert "SIL 2" in user.text(".card .saved")
    user.press("Control+z")
    assert (user.level("SIF1"), user.text("#state")) == ("SIL 2", "Saved")
    user.press("Control+y")
    user.click("Unsaved edits")
    compared = user.text("main")
    assert all(words in compared for words in ("2%", "10%", "SIL 2", "SIL 3"))
    user.click("Keep and save")
    assert [line for line in difflib.ndiff(before.splitlines(), path.read_text().splitlines()) if line[0] in "+-"] == [
        "-   same_fluid: {members: [BPCS, SIF1], beta: 2%}",
        "+   same_fluid: {members: [BPCS, SIF1], beta: 10%}",
    ]


def test_an_invalid_entry_stays_marked_until_it_is_mended_even_across_a_reload(visit, study):
    user = visit(study("tunnel"))
    user.tab("Equipment")
    user.enter("IPLs and tags", "LHD", "PFD", "1,000")
    user.reload()
    cell = user.cell("IPLs and tags", "LHD", "PFD")
    assert (cell.inner_text(), cell.get_attribute("aria-invalid")) == ("1,000", "true")
    assert user.out_of_date
    assert user.level("ASE") == "SIL 2"
    user.tab("Study")
    user.press("F8")
    assert "decimal comma" in user.text("#problems")
    user.press("F2", "Control+a", "0", ".", "5", "Enter")
    assert not user.out_of_date
    assert user.cell("IPLs and tags", "LHD", "PFD used").inner_text() == "0.5"
    user.press("Control+z", "Control+z")
    assert user.text("#state") == "Saved"


def test_the_grid_answers_to_a_spreadsheets_keys(visit, study):
    path = study("tunnel")
    user = visit(path)
    user.tab("Equipment")
    user.press("F1")
    user.click("Close")
    user.type("FDP\n")
    user.press("ArrowUp")
    assert "is taken" in user.text("p.reason:visible")
    assert user.out_of_date
    user.type("Heat\tSensor cable\tsen\n")  # a rename, and cells of the renamed row, with no pause between
    user.press("x", "Escape", "Alt+Shift+ArrowUp")
    user.select("IPLs and tags", "Heat", "Kind")
    user.press("Shift+ArrowDown", "Shift+ArrowDown", "Control+d", "Control+End", "Home")
    user.paste('PSV\t"Relief\nvalve"\trelief\t1.00E-02\r\nOld\t\t\t5%\r\nRD\tRupture disc\trelief\t1%\r\n')
    user.select("IPLs and tags", "Old")
    user.press("Control+Delete")
    user.select("IPLs and tags", "RD", "Name")
    user.press("Shift+ArrowRight", "Control+c")
    assert user.page.evaluate("navigator.clipboard.readText()") == "Rupture disc\trelief"
    user.press("Delete")
    data = saved(user, path)
    assert list(data["subsystems"])[:2] + list(data["subsystems"])[-2:] == ["FDP", "Heat", "PSV", "RD"]
    assert data["subsystems"]["Heat"] == {"name": "Sensor cable", "pfd": "0.025", "kind": "sensor"}
    assert data["subsystems"]["PCS"]["kind"] == "sensor"
    assert data["subsystems"]["PSV"] == {"name": "Relief\nvalve", "kind": "relief", "pfd": "1.00E-02"}
    assert data["subsystems"]["RD"] == {"pfd": "1%"}
    assert "Heat" in data["functions"]["ASE"]["allocate"]


def test_the_matrix_the_rules_and_the_slider_move_the_tunnel(visit, study):
    path = study("tunnel")
    user = visit(path)
    user.tab("Functions", "Slider")
    bar = user.page.locator(".bar", has_text="Catastrophic")
    assert bar.inner_text().split()[-2:] == ["1.00e-3/yr", "met"]
    user.press("ArrowRight")
    assert bar.inner_text().endswith("not met")
    user.tab("Equipment", "Who needs what")
    user.select(MATRIX, "TUs", "EE")
    user.press("ArrowLeft", "Space")
    user.tab("Worksheet")
    user.press("ArrowRight", "Control+Enter")
    bowtie = user.page.get_by_alt_text("Bowtie").get_attribute("src")
    user.click("Show logic")
    user.enter("Outcomes", "Minor", "Logic", "not (AFS and MFS)")
    assert user.out_of_date
    user.select("Outcomes")
    user.type("Insig\n")
    assert user.page.get_by_alt_text("Bowtie").get_attribute("src") != bowtie
    data = saved(user, path)
    assert ("TUs" in data["functions"]["EE"]["needs"], "TUs" in data["functions"]["MSE"]["needs"]) == (False, True)
    rules = data["hazards"]["fire"]["consequences"]["harm"]
    assert list(rules.items())[-2:] == [("Minor", "not (AFS and MFS)"), ("Insignificant", "otherwise")]


def test_hardware_modifiers_a_risk_graph_and_a_waiver(visit, study):
    path = study("starter")
    user = visit(path)
    user.tab("Equipment", "Failure data")
    user.enter("Failure data and votes", "XV", "Proof test", "2")
    assert user.cell("Failure data and votes", "XV", "PFD used").inner_text() == "5.26e-3"  # 6e-7 * (17520 / 2 + 8)
    user.tab("Worksheet")
    for name in ("wind", "season"):
        user.click("+ Modifier")
        user.type(f"{name}\n", "0.5\n")
    assert user.cell("Worksheet", 0, "Without SIF").inner_text() == "5.00e-4"
    user.tab("Functions", "Risk graph")
    user.click("Risk graph and calibrated")
    for label in ("C3", "F2", "P2", "W2"):
        user.click(label, ".graph .sides > :first-child")
    assert user.text(".answer") == "SIL 3"
    user.click("C2, F1, P2, W2")
    assert user.text(".answer") == "SIL 1"
    user.tab("Findings")
    user.click("Waive")
    user.type("Agreed in the workshop\n")
    assert "Waived: Agreed in the workshop" in user.part("Findings")
    data = saved(user, path)
    assert list(data["hazards"]["overfill"]["causes"]) == ["level_control"], "a second modifier makes no cause"
    assert list(data["functions"]["trip"]["assessments"]["risk-graph"]["inputs"].values()) == ["C2", "F1", "P2", "W2"]
    assert data["waivers"][0]["justification"] == "Agreed in the workshop"


def test_hazards_and_causes_are_added_in_the_middle_by_keyboard_and_overwrite_nothing(visit, study):
    path = study()
    user = visit(path)
    user.press("Enter")
    user.type("A\tFatality\t1e-5\tfirst\t0.1\nB\tInjury\t1e-3\tsecond\t0.2\n")
    assert "Add an IPL or a SIF" in user.text("tr.footer >> nth=0")
    user.press("Alt+p", "Insert")
    user.type("third\t0.3\nfourth\t0.4\n")
    user.press("Home")
    user.type("C\t\t\tfifth\t0.5\nB\t\t\tsixth\t0.6\n")
    user.press("Control+Home")
    assert user.text("#panel h2") == "A"
    user.type("Overfill\t\t\t\t0.7\n")
    assert user.text(".current").startswith("third")
    user.press("Alt+n")
    assert user.text("#panel") == "C Still to give: its severity"
    user.press("F6", "Enter")
    assert user.page.locator("td.cursor").evaluate("(td) => td.cellIndex") == 1
    hazards = saved(user, path)["hazards"]
    assert [(h, c, cause["frequency"]) for h in hazards for c, cause in hazards[h]["causes"].items()] == [
        ("Overfill", "first", "0.7"),
        ("Overfill", "third", "0.3"),
        ("Overfill", "fourth", "0.4"),
        ("C", "fifth", "0.5"),
        ("B", "second", "0.2"),
        ("B", "sixth", "0.6"),
    ]


def test_rows_are_pasted_by_their_headings_and_a_completion_can_be_declined(visit, study):
    user = visit(study())
    user.click("Start a new study")
    rows = "Overfill\tLevel loop\t1/10\tPSV-10\t0.01\tFatality\t1e-5\r\n\tLineup\t0.05\tPSV-10\t1E-02\t\t\r\n"
    user.paste(f"Hazard\tCause\t/yr\tIPL 1\tPFD\tSeverity\tOwner\r\n{rows}")
    assert "no column for: Owner" in user.text("dialog")
    user.click("Close")
    user.paste(f"Hazard\tCause\t/yr\tIPL 1\tPFD\tSeverity\tTolerable\r\n{rows}")
    assert "Sum 1.50e-3" in user.text("tr.footer")
    user.select("Worksheet", 0, "IPL 2")
    user.type("PS")
    assert user.text("[role=option][aria-selected=true]") == "PSV-10PFD 0.01 · in Overfill"
    user.press("Backspace", "Enter")
    user.type("PSV-1\n")
    assert [row[9] for row in user.rows("Worksheet")[:2]] == ["PS", "PSV-1"]


def test_broken_text_is_kept_and_mended_as_text(visit, study):
    path = study("subsea-separator")
    user = visit(path)
    user.tab("Study", "Text")
    user.press("Control+End")
    user.type("authors: [Kari")
    user.page.wait_for_selector(".numbers mark")
    assert user.out_of_date
    user.type("]")
    user.page.wait_for_selector(".numbers mark", state="detached")
    assert saved(user, path)["authors"] == ["Kari"]


def test_a_second_tab_is_a_conflict_that_shows_both_values(visit, study):
    path = study("tunnel")
    first = visit(path)
    second = User(first.page.context.new_page(), first.workbench)
    first.tab("Study")
    second.tab("Study")
    second.type("Mine\nB\n")
    first.type("Renamed\n")
    first.press("Control+s")
    theirs = path.read_text()
    second.press("Control+s")
    assert "another tab" in second.text("#banner-conflict")
    assert path.read_text() == theirs
    second.page.get_by_role("button", name="Combine both").click()
    assert second.text(".clashes") == "Yours In the file Title Mine Renamed"
    second.page.get_by_label("Renamed").check()
    second.click("Combine")
    data = saved(second, path)
    assert (data["title"], data["revision"]) == ("Renamed", "B")
    first.page.wait_for_selector("td:text-is('B')")  # it has nothing to lose, so it follows the file


def test_results_follow_an_included_file(visit, study):
    path = study("gas-compressor")
    user, company = visit(path), path.parent / "shared" / "company.yaml"
    user.tab("Equipment")
    assert "risk is tolerable" in user.text("#panel")
    assert "5.00e-3" in user.text(".card .needs .figure >> nth=0")  # kept on one line
    company.write_bytes(company.read_bytes().replace(b"individual_risk: 1e-5", b"individual_risk: 1e-9"))
    user.page.wait_for_selector("#panel p .bad")
    assert not user.out_of_date


def test_results_are_out_of_date_while_the_file_on_disk_cannot_be_read(visit, study):
    path = study("tunnel")
    before, user = path.read_bytes(), visit(path)
    path.write_bytes(b"\x01\x02")
    user.page.wait_for_selector("#banner-unreadable")
    assert user.out_of_date
    path.write_bytes(before)
    user.page.wait_for_selector("#banner-unreadable", state="detached")
    assert not user.out_of_date


def test_an_undo_that_the_server_never_saw_leaves_the_results_out_of_date(visit, study):
    user = visit(study("subsea-separator"))
    user.tab("Equipment", "Common cause")
    user.enter("Common cause", "same_fluid", "β", "0%")
    user.workbench.finish()
    user.press("Control+z")
    assert user.out_of_date


def test_edits_outlive_the_server_and_meet_a_file_changed_on_disk(visit, study, serve):
    path = study("tunnel")
    user = visit(path)
    user.tab("Study")
    user.enter("Study", "Title", "Value", "Unsaved")
    user.workbench.finish()
    user.page.wait_for_selector("#banner-stopped")
    path.write_text(path.read_text().replace("Road tunnel fire", "On disk"))
    later = User(user.page.context.new_page(), serve(path, urlsplit(user.workbench.address).port))
    later.click("Restore them")
    assert later.cell("Study", "Title", "Value").inner_text() == "Unsaved"
    later.click("Drop my edits")
    later.click("Drop them")
    assert later.cell("Study", "Title", "Value").inner_text() == "On disk"


def test_a_lopa_sheet_comes_in_and_the_report_and_workbooks_go_out(visit, study, tmp_path):
    path, sheet = study(), FOLDER / "imports" / "lopa-row-per-scenario.csv"
    user = visit(path)
    user.page.set_input_files("#upload", sheet)
    user.click("Use as the study")
    reports = (("Report", "PDF", "r.pdf"), ("Specification", "Word", "s.docx"), ("Report", "HTML", "r.html"))
    for what, form, name in (*reports, ("The study itself", "Excel", "s.xlsx"), ("Results", "Excel", "r.xlsx")):
        user.download(what, form, tmp_path / name)
    saved(user, path)
    results = [silforge.analyse(silforge.load(each)).functions for each in (sheet, path, tmp_path / "s.xlsx")]
    assert results[0] == results[1] == results[2]
    assert next(iter(results[0])) in (tmp_path / "r.html").read_text("utf-8")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    assert b"requirements specification" in zipfile.ZipFile(tmp_path / "s.docx").read("docProps/core.xml")
    assert "xl/workbook.xml" in zipfile.ZipFile(tmp_path / "r.xlsx").namelist()


def test_a_new_study_workbook_is_saved_and_saved_again_after_a_warning(visit, tmp_path):
    path = tmp_path / "study.xlsx"
    user = visit(path)
    user.click("Road tunnel fire")
    user.press("Control+s")
    user.tab("Worksheet")
    user.enter("Worksheet", 0, "Frequency", "0.5")
    user.press("Control+s")
    assert "written anew" in user.text("dialog")
    user.click("Save")
    assert silforge.load(path).hazards["fire"].frequency == 0.5


def test_users_text_stays_text_on_every_page_and_nothing_spills_sideways(visit, study):
    markup, path = "<img src=x onerror=alert(1)><u>x</u>", study("bowtie")
    text = path.read_text().replace("High-level trip", f'"{markup}"').replace("control_fails", f'"{markup}"')
    path.write_text(text)
    user = visit(path)
    for label in user.page.locator("nav button").all_inner_texts():
        user.tab(label.rstrip("0123456789\n"))
        for section in user.page.locator(".sections button").all_inner_texts() or [None]:
            if section:
                user.click(section, ".sections")
            assert user.page.locator("u, img[src=x]").count() == 0
            fits = "[document.body, page].every((each) => each.scrollWidth <= each.clientWidth)"
            assert user.page.evaluate(fits), (label, section)
    assert markup in user.text("#panel")
