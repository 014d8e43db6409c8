"""Settles the columns of frequencies, limits, counts and results, from their contents and their neighbours."""

import re
from dataclasses import replace

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.headings import FACTORS, MEASURES, Meaning
from silforge.formats.importing.sheet.mapping import reading_of
from silforge.formats.importing.sheet.proposing.table import IGNORED, HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import is_figure, unit_of
from silforge.formats.importing.sheet.words import PER_OPERATION, split_unit

_UNIT_IN_WORDS = re.compile(r"(frequenc|likelihood|failure rate)[^;]{0,40}?(?P<unit>(\bper |/) ?[a-z]+)")
_OTHER_BASIS = re.compile(
    r"\bper (shift|sec|second|min|minute|night|fortnight|quarter|season|turnaround|k?m|met(re|er)|mile|ft|foot|tonne)\b"
)
_WHOLE = re.compile(r"[-−–]?\d\d?")


def settle_rates(table: LopaTable) -> None:
    """Decide which columns give the frequency and the limits, and in what terms."""
    steps = (_categories, _ranks, _severities, _multipliers, _unit_columns, _classes, _after_layers, _chances, _results)
    for step in (*steps, _exponents, _units_elsewhere, _ask_about_multipliers, _limits_outside):
        step(table)


def _categories(table: LopaTable) -> None:
    """Columns headed only S, E and A hold severities or limits."""
    for column in table.undecided("category"):
        assert column.meaning
        dimension = column.meaning.dimension
        if column.holds_classes or not column.said:
            alone = len(table.having("category")) == 1 and not table.having("severity") and len(column.heading) == 1
            column.read_as(Meaning("severity", dimension="" if alone else dimension), "it holds classes")
            if any(len(cell.text) > 24 for cell in column.said):
                column.read_as(Meaning("notes"), "it holds text")
        elif column.holds_figures:
            column.read_as(Meaning("tolerable", dimension=dimension), "it holds figures under a kind of harm")
            column.ask("is read as a tolerable frequency", f"tolerable {dimension}", f"severity {dimension}", "ignore")
        else:
            column.read_as(Meaning("notes"), "it holds text")


def _ranks(table: LopaTable) -> None:
    for column in table.undecided("rank"):
        if all(re.fullmatch(r"\D*\d{0,2}\D*", cell.text) for cell in column.said):
            column.read_as(replace(IGNORED, stem="rank"), "it holds classes of a risk matrix")
        elif re.search(r"\b(mitigated|residual|final)", column.words):
            column.read_as(Meaning("mitigated"), "it holds figures of the remaining risk")
        else:
            column.read_as(None, "")


def _severities(table: LopaTable) -> None:
    seen = set()
    for column in table.having("severity"):
        if column.meaning in seen and not column.mapped:
            column.read_as(IGNORED, "a second severity may already take credit for the safeguards")
        seen.add(column.meaning)


def _multipliers(table: LopaTable) -> None:
    for column in table.undecided("count", "operations", "cause"):
        assert column.meaning
        unit = column.meaning.unit
        if column.field_name == "cause":
            if unit and column.holds_figures:
                column.read_as(replace(column.meaning, field="frequency"), "it holds figures, and has a unit")
        elif column.said and not any(re.match(r"\W*\d", cell.text) or cell.problem for cell in column.said):
            column.read_as(None, "")
        elif unit == PER_OPERATION:
            column.leave("it is a number for each operation", "count")
        elif unit:
            column.read_as(Meaning("operations", unit=unit), column.why)


def _unit_columns(table: LopaTable) -> None:
    for before, column in zip([None, *table.inside], table.inside, strict=False):
        if column.mapped or column.field_name not in (None, "node", "equipment", "unit", "source", "notes", "ignore"):
            continue
        beside = before is not None and before.field_name in ("frequency", "tolerable", "chance", "operations")
        is_named = "unit" in column.words
        units = [unit_of(cell.text) for cell in column.said if len(cell.text) > 1 or is_named]
        if any(units) and (beside or is_named):
            column.read_as(Meaning("unit"), "it holds units")
        elif column.field_name == "unit" and (column.words == "units" or column.words.endswith("basis")):
            column.read_as(None if column.words == "units" else Meaning("source"), "it holds no unit of frequency")


def _factors_with_figures(table: LopaTable) -> list[HeadedColumn]:
    return [column for column in table.own("layer", "") if column.holds_figures]


def _classes(table: LopaTable) -> None:
    """The 1 to 5 of a HAZOP's risk matrix is no frequency."""
    is_lopa = table.having("tolerable", "intermediate", "mitigated") or _factors_with_figures(table)
    is_ranked = any(column.meaning and column.meaning.stem == "rank" for column in table.columns)
    for column in table.undecided("frequency", "mitigated", "unmitigated"):
        assert column.meaning
        if column.meaning.unit or column.meaning.scale or not column.holds_classes or table.having("unit"):
            continue
        is_likelihood = column.field_name == "frequency" and column.words == "likelihood"
        if not is_lopa or is_ranked or is_likelihood or column.field_name != "frequency":
            was_frequency = column.field_name == "frequency"
            column.read_as(IGNORED, "it holds classes of likelihood, not frequencies")
            if is_lopa and was_frequency and not table.having("frequency", "years"):
                column.leave(column.why, "frequency per year", "frequency minus-log")


def _after_layers(table: LopaTable) -> None:
    causes = table.own("cause")
    layers = _factors_with_figures(table) or table.own("layer")
    for column in table.undecided("frequency") if causes else ():
        assert column.meaning
        of_cause = re.search(r"init|cause|\bie", column.words) or column.outside
        if of_cause or not any(causes[0].index < layer.index < column.index for layer in layers):
            continue
        if len(table.having("frequency", "years")) > 1:
            column.read_as(replace(column.meaning, field="mitigated"), "it stands to the right of the layers")
        else:
            why = "a frequency to the right of the layers may already take credit for them"
            column.leave(why, "frequency", "mitigated")


def _chances(table: LopaTable) -> None:
    """The probability of the cause is its frequency per operation, if there are operations."""
    for before, column in zip([None, *table.inside], table.inside, strict=False):
        follows = before is not None and before.field_name in ("cause", "operations", "count")
        is_bare = follows and column.words == "probability"
        if column.mapped or not (column.field_name == "chance" or is_bare):
            continue
        if table.having("operations"):
            column.read_as(Meaning("frequency", unit=PER_OPERATION), "the sheet gives the number of operations")
        else:
            why = "it may be a frequency, or a condition of one"
            column.leave(why, "frequency per year", "frequency per operation", "enabling")


def _results(table: LopaTable) -> None:
    for column in table.columns:
        if column.mapped or not column.meaning:
            continue
        if column.words == "sil" and not any(sif.index < column.index for sif in table.own("sif")):
            column.read_as(Meaning("required-sil"), "no SIF stands to its left")
        elif column.field_name == "tolerable" and column.holds_answers:
            column.read_as(Meaning("verdict", dimension=column.meaning.dimension), "it says yes or no")
        elif column.field_name == "unmitigated" and not table.having("frequency", "years"):
            column.leave("it may already take credit for conditions or modifiers", "frequency", "unmitigated")
        elif column.field_name == "working":
            column.read_as(IGNORED, "it is a step of the sheet's own working")
            if column.holds_figures and not any(other.holds_names_with_figures for other in table.own(*FACTORS, "")):
                column.leave("it is a total, and no other column has the layers' figures", "pfd", "rrf", "credits")


def _whole_numbers(column: HeadedColumn) -> list[int] | None:
    """Its figures, if all are small whole numbers."""
    texts = [cell.text for cell in column.said if is_figure(cell)]
    return [int(re.sub("[−–]", "-", text)) for text in texts] if all(map(_WHOLE.fullmatch, texts)) else None


def _exponents(table: LopaTable) -> None:
    """A negative figure can only be an exponent. Under "log", a positive one may be one with its sign left out."""
    for column in table.undecided("frequency", "tolerable", "intermediate", "mitigated", *FACTORS, ""):
        assert column.meaning
        whole = _whole_numbers(column) if column.meaning.part in ("", *MEASURES) else None
        if whole and not column.meaning.scale and max(whole) <= 0 > min(whole):
            column.read_as(replace(column.meaning, scale="log"), "it holds negative whole numbers")
    unsigned = [c for c in table.undecided("tolerable", "frequency", "intermediate", "mitigated") if _lacks_sign(c)]
    for column in unsigned:
        assert column.meaning
        if any(other.field_name == "tolerable" for other in unsigned):
            column.read_as(replace(column.meaning, scale="minus-log"), "the limit's exponent has no sign")
        elif column.field_name == "frequency":
            column.leave("its exponents have no sign, so 1 may be 10 or 0.1", "frequency log", "frequency minus-log")


def _lacks_sign(column: HeadedColumn) -> bool:
    texts = [cell.text for cell in column.said if is_figure(cell)]
    is_log = column.meaning is not None and column.meaning.scale == "log"
    return is_log and any(text != "0" for text in texts) and not any(text[0] in "-−–" for text in texts)


def _units_elsewhere(table: LopaTable) -> None:
    """A title or a footnote may give the unit. The higher frequency holds until the user says."""
    texts = (folded(cell.text[:500]) for cell in (*table.found.asides, *table.found.skipped))
    units = {split_unit(found["unit"])[1]: found[0] for text in texts if (found := _UNIT_IN_WORDS.search(text))}
    other = next((unit for unit in units if unit not in ("", "/yr")), "")
    for column in table.having("frequency") if other and not table.having("unit") else ():
        assert column.meaning
        if not column.meaning.unit:
            yearly, meaning = replace(column.meaning, unit="/yr"), replace(column.meaning, unit=other)
            column.read_as(meaning, "a note outside the table gives its unit")
            text = f'is read as "{reading_of(meaning)}", since the sheet says "{units[other]}"'
            column.ask(text, reading_of(meaning), reading_of(yearly))


def _ask_about_multipliers(table: LopaTable) -> None:
    units = {column.meaning.unit for column in table.having("frequency") if column.meaning}
    for column in (column for column in table.undecided("count", "operations") if column.said):
        assert column.meaning
        if column.field_name == "count":
            if column.outside:
                column.ask("stands outside the table, and multiplies the frequency of every cause", "count", "ignore")
        elif not column.meaning.unit and not column.words.endswith("year"):
            answers = ("operations per year", "operations per day", "count", "ignore")
            column.ask("names no period, and is taken to be for a year", *answers)
        elif PER_OPERATION not in units and (column.outside or units - {""}) and not _cells_have_units(table):
            text = "multiplies the frequency, though that is not said to be per operation"
            column.ask(text, reading_of(column.meaning), "ignore")
    for column in table.undecided("frequency"):
        if _OTHER_BASIS.search(column.words):
            column.leave("its unit is not known", "frequency per year", "frequency per operation")
        elif re.search(r"\b(per|each)\b", column.words) and not table.having("count", "operations"):
            column.ask("is for each item, and no column says how many there are. One is taken", "frequency")


def _cells_have_units(table: LopaTable) -> bool:
    cells = (cell for column in table.having("frequency") for cell in column.said)
    return bool(table.having("unit")) or any(split_unit(cell.text[:60])[1] == PER_OPERATION for cell in cells)


def _limits_outside(table: LopaTable) -> None:
    """Several limits outside a table that has its own are the key to its severities."""
    outside = [column for column in table.undecided("tolerable") if column.outside]
    is_key = len({column.meaning and column.meaning.dimension for column in outside}) < len(outside)
    if is_key and any(column.said for column in table.own("tolerable")):
        for column in outside:
            column.read_as(IGNORED, "the table has a column for that")
