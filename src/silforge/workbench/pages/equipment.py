"""The pages for the study itself, its criteria, and the things that work or fail."""

from collections.abc import Iterator
from typing import Any

from silforge.analysis.results.study import Result
from silforge.methods.printing import figure
from silforge.report.drawings.curves import over_time_chart
from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.register import achieved, register_entry, required
from silforge.report.wording.text import Line
from silforge.report.wording.words import tone_of, verdict
from silforge.study.errors import KeyPath
from silforge.study.fields import Item
from silforge.study.sections.hardware import HARDWARE_KEYS
from silforge.study.sections.model import Checklist
from silforge.workbench.cells import value_at
from silforge.workbench.edits import all_needed
from silforge.workbench.pages.builder import ROWS_AT_ONCE, Computed, PageBuilder, drawing, note, table_of
from silforge.workbench.pages.columns import Json, fields_at, plain_column

TITLE_KEYS = ("title", "revision", "authors", "description", "source", "notes", "include")
_FUNCTIONS_AT_ONCE = 30
_CHANNEL = ("lambda_du", "lambda_dd", "lambda_s", "mttr", "proof_test", "type")
_PFD = Computed(
    "PFD used", "The PFD that the analysis takes.", lambda result, name: figure(result.subsystems[name].pfd)
)


def study(sheet: PageBuilder) -> Iterator[Json]:
    """The title page and the choices of method."""

    yield sheet.form(
        (), "Study", TITLE_KEYS, "Work through the tabs from left to right. Nothing is written until you save."
    )
    yield sheet.form(("settings",), "Settings", help="Choices of method. A grey value is the default.")


def criteria(sheet: PageBuilder) -> Iterator[Json]:
    """The dimensions, and the segments of each."""
    own_grids = ("segments", "restitution", "people")
    yield sheet.grid(
        ("criteria",),
        "Risk criteria",
        "dimension",
        ("kind", "rule", "applies_to"),
        others=[key for key in fields_at(("criteria", 0)) if key not in own_grids],
        empty="Start with one kind of consequence: type safety or environment in the first cell, and press Enter.",
    )
    for name in sheet.ids("criteria"):
        path = ("criteria", name)
        grid = sheet.grid(
            (*path, "segments"),
            f"Segments of {name}",
            "segment",
            ("tolerable", "severity", "description"),
            empty="Name each degree of harm and how often it may occur, such as Serious and 1e-6/yr.",
        )
        groups = {"people": "Limits for people", "restitution": "Limits from restitution time"}
        absent = [key for key in groups if not _is_open(sheet, (*path, key))]
        yield grid | {"actions": [{"label": groups[key], "pick": [f"open:{name}:{key}", "yes"]} for key in absent]}
        for key in (key for key in groups if key not in absent):
            fields = [each for each in fields_at((*path, key)) if each not in Item.model_fields] + ["source"]
            yield sheet.form((*path, key), f"{groups[key]}: {name}", fields)


def _is_open(sheet: PageBuilder, path: KeyPath) -> bool:
    return value_at(sheet.data, path) is not None or f"open:{path[1]}:{path[2]}" in sheet.selection.picks


def subsystems(sheet: PageBuilder) -> Iterator[Json]:
    """Every subsystem, without its hardware."""
    yield sheet.grid(
        ("subsystems",),
        "Subsystems",
        "subsystem",
        ("name", "kind", "pfd", "source"),
        others=[key for key in fields_at(("subsystems", 0)) if key not in HARDWARE_KEYS],
        empty="List the existing layers and parts, such as BPCS or a relief valve, each with its PFD. "
        "Or paste rows from Excel.",
        results=[_PFD],
    )
    yield note("To work a PFD out from failure rates, leave it empty here and describe the", "hardware", "hardware")


def hardware(sheet: PageBuilder) -> Iterator[Json]:
    """The subsystems' failure data, and the devices that they share."""
    pfh = Computed("PFH", "Dangerous failures per hour.", lambda result, name: _known(result.subsystems[name].pfh))
    grid = sheet.grid(
        ("subsystems",),
        "Hardware",
        "subsystem",
        ("vote", *_CHANNEL[:3], "beta", *_CHANNEL[3:]),
        others=HARDWARE_KEYS,
        empty="Type an id such as PT, then its vote, its failure rate and its proof-test interval.",
        results=[_PFD, pfh],
        key="hardware",
    )
    yield grid | {"help": "A subsystem has either a PFD, under Subsystems, or failure data, here."}
    yield sheet.grid(("devices",), "Devices", "device", ("name", *_CHANNEL, "source"))
    verified = sheet.result.verification.functions if sheet.result else {}
    if curves := {name: each.over_time for name, each in verified.items() if each.over_time}:
        yield (picker := sheet.pick("verified", "Function", {name: sheet.title("functions", name) for name in curves}))
        name = picker["chosen"]
        yield drawing("PFD over time", over_time_chart(name, curves[name], verified[name].time_dependent.pfd))


def _known(value: float | None) -> str:
    return "" if value is None else figure(value)


def _required(result: Result, name: str) -> str:
    rating = required(result.functions[name])
    return rating.in_line.text if rating else ""


def _achieved(result: Result, name: str) -> str:
    return achieved(result.functions[name]).in_line.text


def _verdict(result: Result, name: str) -> Line:
    function = result.functions[name]
    met = function_verdict(function)
    return Line(verdict(met), tone_of(met)) if function.target or function.screening else Line("")


def _why(result: Result, name: str) -> str:
    return register_entry(result, name).why.text


def functions(sheet: PageBuilder) -> Iterator[Json]:
    """The functions, with their targets."""
    yield sheet.grid(
        ("functions",),
        "Functions",
        "function",
        ("name", "needs", "allocate", "pfd"),
        others=[key for key in fields_at(("functions", 0)) if key != "assessments"],
        empty="Add the safety function, such as SIF1, and set Allocate to true to ask how reliable it must be.",
        results=[
            Computed("Required", "What it must achieve.", _required, "prose"),
            Computed("Achieved", "Its PFD and SIL with the figures given.", _achieved, "prose"),
            Computed("Verdict", "Whether the design meets the target and its criteria.", _verdict, "word"),
            Computed("Why", "What keeps it from being met.", _why, "reason"),
        ],
    )
    if sheet.ids("subsystems") and sheet.ids("functions"):
        yield note("What each function needs, and the shares of its target, can be ticked in the", "matrix", "matrix")


def matrix(sheet: PageBuilder) -> Iterator[Json]:
    """Which subsystems each function needs, and their shares of its target."""
    if missing := next((section for section in ("subsystems", "functions") if not sheet.ids(section)), None):
        yield note("The matrix sets subsystems against functions. First add some", missing, missing)
        return
    parts, rows = sheet.window("matrix:rows", "Rows", sheet.ids("subsystems"), ROWS_AT_ONCE, None)
    names, columns = sheet.window("matrix:columns", "Columns", sheet.ids("functions"), _FUNCTIONS_AT_ONCE, None)
    defined = {*sheet.ids("subsystems"), *sheet.ids("functions")}
    needed = {name: all_needed(value_at(sheet.data, ("functions", name, "needs")), defined) for name in names}

    def box(part: str, name: str) -> Json:
        listed = needed[name]
        if listed is None:
            logic = sheet.result.study.needs(name) if sheet.result else None
            text = "logic" if logic and part in logic.names() else ""
            return {"text": text, "locked": f"{name} has logic, not a plain list. Change its Needs under Functions."}
        return {"path": ("functions", name, "needs"), "name": part, "text": "x" * (part in listed)}

    def row(part: str) -> list[Json]:
        shares = [sheet.cell(("functions", name, "allocate", part)) for name in shared]
        return [{"text": sheet.title("subsystems", part)}, *(box(part, name) for name in names), *shares]

    allocated = [name for name in names if value_at(sheet.data, ("functions", name, "allocate")) not in (None, "false")]
    shared = [name for name in allocated if needed[name] != []]
    share = "Its share of the target, like 35%. Shares sum to 100%. With none, the function is allocated as a whole."
    yield table_of(
        "matrix",
        "Which function needs which subsystem",
        "Tick with a click or the space bar. A subsystem with several ticks is counted once, exactly.",
        [plain_column("label", "Subsystem", "", "prose")]
        + [plain_column("tick", name, f"What {sheet.title('functions', name)} needs.") for name in names]
        + [plain_column("field", f"Share in {name}", share, "number") for name in shared],
        map(row, parts),
        pickers=rows + columns,
    )


def common_cause(sheet: PageBuilder) -> Iterator[Json]:
    """The groups, and the checklist that estimates a beta."""
    beta = Computed("Beta used", "As given, or from the checklist.", _beta)
    yield sheet.grid(
        ("common_cause",),
        "Common cause",
        "group",
        ("members", "beta", "basis", "name"),
        others=[key for key in fields_at(("common_cause", 0)) if key != "checklist"],
        empty="Can one cause, such as the same fluid, fail two layers together? Name the group, "
        "list its members, like BPCS, SIF1, and give a beta, like 2%.",
        results=[beta],
    )
    if groups := sheet.ids("common_cause")[:_FUNCTIONS_AT_ONCE]:
        answer: dict[str, Any] = {"choices": ["yes", "no"]}
        yield table_of(
            "checklist",
            "Checklist",
            "Where no beta is known, leave it empty and answer all ten questions.",
            [plain_column("label", "Question", "", "remark")]
            + [plain_column("field", name, "Answer yes or no.") | answer for name in groups],
            (
                [{"text": field.description}, *(sheet.cell(("common_cause", g, "checklist", key)) for g in groups)]
                for key, field in Checklist.model_fields.items()
            ),
        )


def _beta(result: Result, name: str) -> str:
    return f"{100 * result.common_cause[name].beta:.3g}%"
