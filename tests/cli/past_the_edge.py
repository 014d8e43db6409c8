"""Files just past each stated limit, and studies that are odd by accident. Each case gives a command's arguments."""

import io
import zipfile

from silforge.formats.workbook import write_workbook

HEAD = "format: 1\ncriteria: {safety: {segments: {Death: {tolerable: 1e-5}, Safe: {}}}}\n"
LOPA = "Scenario,Initiating event,Frequency,Consequence,Tolerable frequency,IPL 1 PFD"
RATES = "lambda_du: 1e-6, proof_test: 1 year"


def names(count, stem="S"):
    return [f"{stem}{number}" for number in range(count)]


def listed(count, stem="S"):
    return f"[{', '.join(names(count, stem))}]"


def parts(count, pfd=0.1):
    return "subsystems:\n" + "".join(f"  {name}: {{pfd: {pfd}}}\n" for name in names(count))


def cause(layers):
    causes = f"{{c: {{frequency: 0.1, layers: {layers}}}}}"
    return f"hazards:\n  h:\n    causes: {causes}\n    consequences: {{safety: Death}}\n"


def mitigated(needs):
    rules = "{safety: {Death: not F, Safe: otherwise}}"
    return f"functions:\n  F:\n    needs: {needs}\nhazards:\n  h: {{frequency: 0.1, consequences: {rules}}}\n"


def run(content, *more, name="s.yaml", command="run"):
    return {name: content}, [command, name, *more]


def tree(inside, *more):
    return run(f"<opsa-mef>{inside}</opsa-mef>", *more, name="t.xml", command="tree")


def gate(formula):
    return f'<define-fault-tree name="t"><define-gate name="top">{formula}</define-gate></define-fault-tree>'


def event(law='<float value="0.1"/>'):
    return (
        gate('<basic-event name="e"/>')
        + f'<model-data><define-basic-event name="e">{law}</define-basic-event></model-data>'
    )


def workbook(rows, prologue=""):
    """A study workbook whose first sheet has this XML for its rows."""
    packed, sheet = io.BytesIO(), "xl/worksheets/sheet1.xml"
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with (
        zipfile.ZipFile(io.BytesIO(write_workbook({"format": "1"}))) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            own = f'{prologue}<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'
            new.writestr(name, own if name == sheet else old.read(name))
    return run(packed.getvalue(), name="s.xlsx")


def includes(count):
    files = {f"{name}.yaml": f"subsystems: {{{name}: {{pfd: 0.1}}}}\n" for name in names(count)}
    return files | {"s.yaml": f"{HEAD}include: [{', '.join(files)}]\n"}, ["run", "s.yaml"]


def nested_functions(count):
    return "functions:\n" + "".join(f"  F{n}: {{needs: [S0, {f'F{n - 1}' if n else 'S1'}]}}\n" for n in range(count))


def wide_table():
    classes = f"{{classes: {{{', '.join(f'{name}: {{}}' for name in names(101, 'C'))}}}}}"
    return f"{HEAD}tables:\n  t: {{parameters: {{A: {classes}, B: {classes}}}, cells: {{'C0, C0': 1}}}}\n"


def many_layers(count):
    headings = ",".join(f"IPL {n} PFD" for n in range(2, count + 1))
    return run(f"{LOPA},{headings}\n1,Leak,0.1,Fire,1e-5{',0.1' * count}\n", name="s.csv")


def large_group():
    members = "".join(f'<basic-event name="{name}"/>' for name in names(13))
    factors = "".join(f'<factor level="{n}"><float value="0.1"/></factor>' for n in range(2, 14))
    law = '<distribution><float value="0.1"/></distribution>'
    inside = f"<members>{members}</members>{law}<factors>{factors}</factors>"
    group = f'<define-CCF-group name="g" model="MGL">{inside}</define-CCF-group>'
    return tree(gate(f"<and>{members}</and>") + group)


def periodic(interval):
    values = "".join(f'<float value="{value}"/>' for value in (1e-4, interval, 0))
    return tree(event(f"<periodic-test>{values}<system-mission-time/></periodic-test>"), "--mean")


def many_events():
    covered = "subsystems:\n" + "".join(f"  {name}: {{pfd: 0.1, coverage: 0.9}}\n" for name in names(11))
    return run(HEAD + covered + mitigated(listed(11)), *STATES)


def many_states():
    hazard = "{frequency: 0.1, consequences: {safety: {Death: not F, Safe: otherwise}}}"
    hazards = "".join(f"  {name}: {hazard}\n" for name in names(16, "h"))
    return run(f"{HEAD}{parts(16)}functions: {{F: {{needs: {listed(16)}}}}}\nhazards:\n{hazards}", *STATES)


STATES = ("--states", "out.csv")

REFUSED = {
    "file size": (lambda: run(b"#" * 50_000_001), "50 MB"),
    "nesting of YAML": (lambda: run(f"{HEAD}title: {'[' * 33}{']' * 33}"), "32"),
    "nesting of logic": (lambda: run(HEAD + parts(1) + mitigated(f"{'(' * 33}S0{')' * 33}")), "32"),
    "aliases": (lambda: run(f"{HEAD}a: &a {listed(1000)}\nb: [{'*a, ' * 201}]\n"), "200,000"),
    "length of logic": (lambda: run(HEAD + parts(1) + mitigated("S0" + " and S0" * 14_286)), "100,000"),
    "nested functions": (lambda: run(HEAD + parts(2) + nested_functions(102)), "100"),
    "group": (lambda: run(f"{HEAD}{parts(17)}common_cause: {{g: {{members: {listed(17)}, beta: 2%}}}}"), "16"),
    "includes": (lambda: includes(51), "50"),
    "states": (lambda: run(HEAD + parts(17) + mitigated(listed(17)), *STATES), "16"),
    "events of the states": (many_events, "20 events"),
    "rows of the states": (many_states, "1,000,000"),
    "channels": (lambda: run(f"{HEAD}subsystems: {{S: {{vote: 1oo101, beta: 2%, {RATES}}}}}"), "100"),
    "unlike channels": (
        lambda: run(f"{HEAD}devices: {{D: {{{RATES}}}}}\nsubsystems: {{S: {{vote: 1oo9, channels: [{'D, ' * 9}]}}}}"),
        "8 unlike",
    ),
    "staggered channels": (
        lambda: run(f"{HEAD}subsystems: {{S: {{vote: 1oo9, beta: 2%, staggered: true, {RATES}}}}}"),
        "8 unlike or staggered",
    ),
    "cells of a table": (lambda: run(wide_table()), "10,000"),
    "options": (
        lambda: run(
            HEAD
            + parts(1)
            + "options:\n"
            + "".join(f"  {name}: {{capital: 1, set: {{S0.pfd: 0.01}}}}\n" for name in names(1001, "O")),
            command="options",
        ),
        "1,000",
    ),
    "rows of a sheet": (
        lambda: run(LOPA + "\n" + "".join(f"{n},Leak,0.1,Fire,1e-5,0.1\n" for n in range(20_001)), name="s.csv"),
        "20,000",
    ),
    "columns of a sheet": (
        lambda: run(f"{LOPA},{','.join(names(295, 'x'))}\n1,Leak,0.1,Fire,1e-5,0.1{',a' * 295}\n", name="s.csv"),
        "300",
    ),
    "header too low": (lambda: run("title\n" * 40 + f"{LOPA}\n1,Leak,0.1,Fire,1e-5,0.1\n", name="s.csv"), "40"),
    "layers of a scenario": (lambda: many_layers(51), "50"),
    "unpacked workbook": (lambda: workbook(" " * 100_000_001), "100 MB"),
    "depth of a workbook": (lambda: workbook("<a>" * 39 + "</a>" * 39), "40"),
    "entity in a workbook": (lambda: workbook("", '<!DOCTYPE worksheet [<!ENTITY a "b">]>'), "entit"),
    "depth of a tree": (lambda: tree(gate("<not>" * 98 + '<basic-event name="e"/>' + "</not>" * 98)), "100"),
    "group of a tree": (large_group, "5,000"),
    "samples of a tree": (lambda: tree(event(), "--samples", "50000001"), "50,000,000"),
    "steps of a mean": (lambda: periodic(0.04), "200,000"),
    "undefined names": (lambda: run(HEAD + parts(100) + cause(listed(20_000, "U"))), "U0"),
}
"""Each case with words that its refusal must hold."""

SLOWLY_REFUSED = {
    "values": (lambda: run(f"{HEAD}a: [{'1,' * 3_000_001}]"), "3,000,000"),
    "filled cells": (lambda: run(("1," * 99 + "1\n") * 10_001, name="s.csv"), "1,000,000"),
    "filled cells of a workbook": (lambda: workbook(f"<row>{'<c><v>1</v></c>' * 100}</row>" * 10_001), "1,000,000"),
    "elements of a workbook": (lambda: workbook("<a/>" * 4_000_001), "4,000,000"),
    "elements of a tree": (lambda: tree("<label/>" * 1_000_001), "1,000,000"),
    "undefined among many": (lambda: run(HEAD + parts(20_000) + cause(listed(20_000, "U"))), "U0"),
}
"""Millions of values must be read before these can be counted."""

LONG = "N" * 50_000

ODD = {
    "5,000 layers": (lambda: run(HEAD + parts(5000, 0.999) + cause(listed(5000))), 0.1 * 0.999**5000),
    "20,000 needs": (lambda: run(HEAD + parts(20_000, 1e-6) + mitigated(listed(20_000))), 0.1 * (1 - 0.999999**20_000)),
    "long name": (lambda: run(f"{HEAD}subsystems:\n  ? {LONG}\n  : {{pfd: 0.1}}\n{cause(f'[{LONG}]')}"), 0.01),
}
"""Each case with the frequency of its worst segment, computed by hand."""
