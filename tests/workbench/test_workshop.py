"""What a workshop must be able to do from an empty folder, by what is visible, with no error on the way."""

import pytest

import silforge
from silforge.formats.examples import example_path
from silforge.formats.yaml.writer import write_yaml

OVERFILL = (
    "Overfill\tFatality\t1e-5\tLevel loop\t0.1\t0.3\t0.5\tAlarm\t0.1\tDike\t0.01\tLSHH-101\n",
    "\t\t\tWrong lineup\t1 in 20 years\t0.3\t1/2\t\t\tDi\t\tLS\n",
)


def saved(user, folder):
    user.press("Control+s")
    user.save_as("unit 12")
    assert user.text("#state") == "Saved"
    return silforge.load(folder / "unit 12.yaml")


def test_a_scenario_is_typed_on_one_page(visit, folder):
    user = visit()
    user.click("Start a new study")
    user.type(*OVERFILL)
    user.click("+ Action")
    user.type("Check the dike's drain valve\n")
    assert user.clicks <= 3
    assert ["|".join(row) for row in user.rows("Worksheet")[:2]] == [
        "Overfill|Fatality|1e-5|Level loop|0.1|0.3|0.5|Alarm|0.1|Dike|0.01|LSHH-101|1.50e-5|",
        "|||Wrong lineup|0.05|0.3|0.5|||Dike|0.01|LSHH-101|7.50e-5|",
    ]
    answer = user.text("tr.footer")
    assert all(words in answer for words in ("LSHH-101 requires RRF 9, below SIL 1", "Actions: 1 open", "Sum 9.00e-5"))
    assert user.page.get_by_alt_text("Bowtie").is_visible()
    assert user.errors_seen == []
    study = saved(user, folder)
    assert silforge.analyse(study).functions["LSHH-101"].target.pfd == pytest.approx(1 / 9, rel=1e-6, abs=0)
    assert study.hazards["Overfill"].causes["Level loop"].layers == ("Alarm", "LSHH-101", "Dike")
    assert [action.where for action in study.actions.values()] == ["hazards.Overfill"]


def test_its_sif_is_designed_with_a_shared_transmitter_and_gives_the_longest_interval(visit, folder):
    user = visit()
    user.click("Start a new study")
    user.type(*OVERFILL)
    user.click("LSHH-101 requires")
    user.type("2oo3\t5%\tLT-101A\tRadar\t300 FIT\t900 FIT\t8\t1\t\tLev\n")
    assert "no design yet" in user.part("Required and achieved"), "sensors alone achieve nothing"
    user.select("Design", 1, "Tag")
    user.type("LT-101B\nLT-101C\nPLC\t\t10 FIT\t\t\t2\n")
    user.select("Design", "Final elements", "Vote")
    user.type("1oo2\t10%\tXV-101\tBall valve\t2000 FIT\t\t\t1\n")
    user.enter("Design", 5, "Tag", "XV-102")
    standing = user.part("Required and achieved")
    assert all(words in standing for words in ("Required SIL 1", "Achieved SIL 2", " met "))
    assert "fails in the cause Level loop" in user.page.locator(".diagram").text_content()
    user.page.locator('[data-subsystem="XV-102"]').click()
    assert user.text("td.cursor") == "XV-102"
    longest = user.page.get_by_role("row", name="All its tags together").locator("td").nth(2).inner_text()
    assert user.errors_seen == []
    study = saved(user, folder)
    assert [study.subsystems[name].of for name in study.functions["LSHH-101"].needs.names()] == [
        (("LT-101A",), ("LT-101B",), ("LT-101C",)),
        (),
        (("XV-101",), ("XV-102",)),
    ]
    assert study.hazards["Overfill"].causes["Level loop"].fails == ("LT-101A",)
    assert study.subsystems["LT-101C"].device == "Radar"
    assert silforge.optimise(study).intervals["LSHH-101"].together.longest_h == 10 * 8760
    assert longest == "10 years or more"


def test_the_tunnels_outcomes_need_no_logic(visit, folder):
    tunnel = silforge.load(example_path("tunnel"))
    user = visit()
    user.click("Start a new study")
    user.type("Fire\t\t\t\t0.7\n")
    user.click("Mitigation and details")
    user.select("Mitigation")
    user.type("".join(f"{name}\t{', '.join(each.needs.names())}\n" for name, each in tunnel.functions.items()))
    user.select("Their parts", "LHD", "PFD")
    user.type("".join(f"{tunnel.subsystems[row[0]].pfd}\n" for row in user.rows("Their parts")))
    user.select("Outcomes")
    user.type("Moderate\t0.1\tf\tf\n")
    assert "No row covers: AFS works" in user.text("tr.footer.lacking")
    user.type("Minor\t1\nCatastrophic\t0.001\t", "\t\tf\tf\tf\nMajor\t0.01\tf\tf\n")
    user.select("Outcomes", "Major", "EE")
    assert [row[:7] for row in user.rows("Outcomes")[:4]] == [
        ["Catastrophic", "0.001", "either", "either", "fails", "fails", "fails"],
        ["Major", "0.01", "fails", "fails", "either", "either", "fails"],
        ["Moderate", "0.1", "fails", "fails", "either", "either", "either"],
        ["Minor", "1", "either", "either", "either", "either", "either"],
    ]
    assert user.cell("Outcomes", "Catastrophic", "Verdict").inner_text() == "not met"
    assert user.errors_seen == []
    ours = silforge.analyse(saved(user, folder)).hazards["Fire"].consequences["safety"]
    theirs = silforge.analyse(tunnel).hazards["fire"].consequences["harm"]
    assert {name: each.as_designed for name, each in ours.items()} == pytest.approx(
        {name: theirs[name].as_designed for name in ("Catastrophic", "Major", "Moderate", "Minor")}, rel=1e-9, abs=0
    )


def test_a_sheet_with_unknown_headings_is_mapped_and_reported(visit, folder, tmp_path):
    (sheet := tmp_path / "tank farm.csv").write_text(
        "Mikä,Raja,Miksi,Usein,Este,Luku,Toiminto\n"
        "Overfill,1e-5,Level loop,0.1,Dike,0.01,LSHH-101\n"
        "Overfill,1e-5,Wrong lineup,0.1,Dike,0.01,LSHH-101\n",
        "utf-8",
    )
    readings = {
        "Miksi": "Cause",
        "Mikä": "Consequence",
        "Raja": "Tolerable frequency",
        "Usein": "Frequency of the cause",
        "Este": "Protection layer",
        "Luku": "PFD",
        "Toiminto": "SIF",
    }
    user = visit()
    with user.page.expect_file_chooser() as chooser:
        user.click("Bring in a file")
    chooser.value.set_files(sheet)
    user.page.get_by_role("cell", name="Wrong lineup").wait_for()
    assert user.page.get_by_role("button", name="Use as the study").is_disabled()
    for heading, reading in readings.items():
        user.choose(heading, reading)
    assert "LSHH-101 requires SIL 2 (PFD ≤ 5.00e-3)" in user.text("#panel")
    user.click("Save this mapping")
    user.type("\n")
    user.click("Use as the study")
    assert "LSHH-101 requires RRF 200, SIL 2" in user.text("tr.footer")
    report = user.download("Report", "HTML", tmp_path / "report.html").read_text("utf-8")
    assert all(words in report for words in ("LSHH-101", "Wrong lineup", "SIL 2"))
    assert user.errors_seen == []
    assert "Miksi: cause" in (folder / "tank farm mapping.yaml").read_text("utf-8")


def test_one_hazard_among_900_is_found_and_changed_and_its_function_judged(visit, folder):
    def hazard(number):
        cause = {"frequency": "0.1", "layers": [f"SIF-{number % 300}", "Relief"]}
        return {
            "name": f"Overpressure of V-{number}",
            "causes": {"Blocked outlet": cause},
            "consequences": {"safety": "Fatality"},
        }

    user = visit()
    data = {
        "format": 1,
        "criteria": {"safety": {"segments": {"Fatality": {"tolerable": "1e-5"}}}},
        "subsystems": {"Relief": {"pfd": "0.01"}},
        "functions": {f"SIF-{number}": {"allocate": True, "pfd": "5e-3"} for number in range(300)},
        "hazards": {f"H{number}": hazard(number) for number in range(900)},
    }
    (folder / "plant.yaml").write_text(write_yaml(data), "utf-8")
    user.reload()
    with user.page.expect_navigation():
        user.page.get_by_role("button", name="plant.yaml").click()
    user.wait()
    assert "the risk is tolerable" in user.text(".headline")
    user.press("Control+f")
    user.type("v-742\n")
    assert user.text("td.cursor") == "Overpressure of V-742"
    assert user.text('.card[aria-label="SIF-142"] .tag') == "met"
    with user.page.expect_response(lambda response: '"scenarios"' in (response.request.post_data or "")) as edit:
        user.type("\t\t\t\t0.5\n")
    assert len(edit.value.request.post_data) < 2000, "the study is not sent"
    assert "V-100" not in edit.value.text()
    assert "SIF-142 requires RRF 500, SIL 2: not met" in user.text("tr.footer:has(.tag.bad)")
    user.choose("Show", "Not met")
    assert [row[0] for row in user.rows("Worksheet")[:-1]] == [f"Overpressure of V-{n}" for n in (142, 442, 742)]
    user.tab("Overview")
    assert user.part("Functions").count("not met") == 1
    user.click("SIF-142", 'section[aria-label="Functions"]')
    assert "not met" in user.part("Required and achieved")
    assert not user.page.locator("#problems").is_visible()


def test_a_typical_figure_is_offered_and_taken_only_if_it_is_chosen(visit, folder):
    user = visit()
    user.click("Start a new study")
    user.type("Overfill\tFatality\t1e-5\tCooling wat")
    assert "Cooling water failure (typical 1/yr) Second-hand" in user.text(".choices:visible")
    user.press("ArrowDown", "ArrowDown", "Tab")
    user.type("\t\t\tDike or bund")
    assert "Dike or bund (typical PFD 0.01) Second-hand · drains to remote" in user.text(".choices:visible")
    user.type("\t\tPSV-1\t")
    user.type("relief device")
    user.page.get_by_role("option", name="Pressure relief device").click()
    user.wait()
    assert user.errors_seen == []
    study = saved(user, folder)
    cause, relief = study.hazards["Overfill"].causes["Cooling water failure"], study.subsystems["PSV-1"]
    assert (cause.frequency, relief.pfd, study.subsystems["Dike or bund"].pfd) == (1, 0.01, None)
    assert "second-hand" in cause.source
    assert "second-hand" in relief.source
    assert "Conditions: meets the relief design criteria" in relief.notes
