"""Settles the columns of text whose headings can mean several things, from their contents and their neighbours."""

import re

from silforge.formats.importing.scenarios import wording
from silforge.formats.importing.sheet.finding.labels import BANNER
from silforge.formats.importing.sheet.headings import FACTORS, Meaning, meaning_of
from silforge.formats.importing.sheet.proposing.table import IGNORED, HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import split_number
from silforge.formats.importing.sheet.words import known_dimension

_OF_A_LAYER = {"category": Meaning(part="type"), "id": Meaning(part="tag")}
_OF_A_LAYER |= dict.fromkeys(("ref", "reference"), Meaning("source"))
"""What these headings mean to the right of a layer."""
_GROUPS_CAUSES = re.compile(r"\b(causes|failures|errors|events|operations?|start-? ?up|mode|continued)\b", re.I)


def settle_texts(table: LopaTable) -> None:
    """Decide which columns hold the reference, the cause, the consequence and the equipment."""
    for step in (_harms, _nodes, _by_position, _items, _descriptions, _under_groups, _scenarios, _outside, _banners):
        step(table)


def _are_codes(column: HeadedColumn) -> bool:
    return all(len(cell.text) < 16 and re.search(r"\d", cell.text) for cell in column.said)


def _names_harms(column: HeadedColumn) -> bool:
    """Whether it says such things as "Safety" or "E", and these could not as well be classes from A to E."""
    known = [cell.text for cell in column.said if known_dimension(cell.text)]
    are_classes = any(re.fullmatch(r"[BDbd]|\w{0,8} ?\d", cell.text) for cell in column.said)
    return bool(known) and not are_classes


def _harms(table: LopaTable) -> None:
    """A column of categories parts a hazard, so one of severities or of kinds of cause must not pass for one."""
    for column in (column for column in table.inside if not column.mapped and column.said):
        dimensions = {known_dimension(cell.text) for cell in column.said}
        if column.meaning is None or column.meaning.part == "type":
            if "safety" in dimensions and "" not in dimensions and not table.having("dimension"):
                column.read_as(Meaning("dimension"), "it names kinds of harm")
        elif (
            column.field_name != "dimension"
            or _names_harms(column)
            or (column.index > table.first_layer and column.words == "category")
        ):
            continue
        elif all(len(cell.text) < 3 or re.search(r"\d", cell.text) for cell in column.said):
            column.read_as(Meaning("severity"), "it holds classes, and no kinds of harm")
        elif column.words in ("category", "cat"):
            column.read_as(Meaning("notes"), "it names no kind of harm")


def _nodes(table: LopaTable) -> None:
    causes = table.own("cause")
    for column in table.undecided("node"):
        is_of_cause = causes and causes[0].index < column.index and not column.outside
        if "node" not in column.words and (is_of_cause or _are_tags(column)):
            column.read_as(Meaning("equipment"), "it tells of the cause, and names no node")


def _by_position(table: LopaTable) -> None:
    for column in table.inside:
        if column.mapped:
            continue
        if column.index > table.first_layer and column.words in _OF_A_LAYER and not _names_harms(column):
            column.read_as(_OF_A_LAYER[column.words], "it stands to the right of a layer")
        elif column.index < table.first_layer and column.meaning == Meaning(part="tag"):
            column.read_as(Meaning("equipment"), "it stands to the left of the layers")
        elif column.field_name == "uncredited":
            column.read_as(Meaning("notes", stem="uncredited"), "its heading says that it earns no credit")
        elif column is table.columns[0] and column.meaning is None and _counts_up(column):
            column.read_as(Meaning("reference"), "it numbers the rows")


def _counts_up(column: HeadedColumn) -> bool:
    texts = [cell.text for cell in column.cells if not cell.merged]
    return len(texts) > (1 if column.heading else 0) and texts == [str(n) for n in range(1, len(texts) + 1)]


def _items(table: LopaTable) -> None:
    for column in table.undecided("item", "scenario"):
        numbers = _are_codes(column) and not (column.field_name == "item" and _are_tags(column))
        if numbers and not column.outside and not table.own("reference"):
            column.read_as(Meaning("reference"), "it holds codes")
        elif column.field_name == "item":
            column.read_as(Meaning("equipment"), "it names equipment")
        elif numbers:
            column.read_as(IGNORED if column.outside else Meaning("notes"), "it holds codes")


def _are_tags(column: HeadedColumn) -> bool:
    return any(re.match(r"[A-Za-z]+-\d\d", cell.text) for cell in column.said)


def _descriptions(table: LopaTable) -> None:
    """A bare "Description" to the left of the layers is that of the cause before it, or else the consequence."""
    for before, column in zip([None, *table.inside], table.inside, strict=False):
        if column.mapped or column.meaning != Meaning(part="name") or column.index > table.first_layer:
            continue
        has_consequence = table.having("consequence", "scenario")
        if before and before.field_name == "cause" and (has_consequence or _are_codes(before)):
            column.read_as(Meaning("cause"), "it follows the cause")
        elif not table.having("consequence"):
            column.read_as(Meaning("consequence"), "no other column holds the consequence")
        elif not (before and before.field_name in FACTORS):
            column.read_as(Meaning("notes"), "another column holds the consequence")


def _under_groups(table: LopaTable) -> None:
    """Of the columns under "Cause" or "Consequence", the one with most to say holds it if no other does."""
    for name in ("cause", "consequence"):
        under = [c for c in table.inside if c.meaning is None and c.group and meaning_of(c.group) == Meaning(name)]
        texts = [column for column in under if not column.holds_figures]
        if texts and not table.having(name):
            longest = max(texts, key=lambda column: sum(len(cell.text) for cell in column.cells))
            longest.read_as(Meaning(name), f"it is the fullest column under {longest.group}")


def _scenarios(table: LopaTable) -> None:
    for column in table.undecided("scenario"):
        if any(other.said for other in table.having("consequence")):
            column.read_as(IGNORED if column.outside else Meaning("notes"), "another column holds the consequence")
        else:
            column.read_as(Meaning("consequence"), "no other column holds the consequence")


def _outside(table: LopaTable) -> None:
    """What stands outside the table gives way to a column of its own, and earns no credit unasked."""
    for column in table.columns:
        if not column.outside or column.mapped or not (meaning := column.meaning):
            continue
        if meaning.field in ("consequence", "severity", "dimension") and any(c.said for c in table.own(meaning.field)):
            column.read_as(IGNORED, "the table has a column for that")
        elif meaning.field in ("reference", "cause", "notes", "source", "rank", "unit"):
            column.read_as(IGNORED, "it stands outside the table")
        elif not meaning.of_scenario or meaning.field in ("frequency", "years", "chance"):
            if column.holds_names_with_figures:
                reading = meaning.field.replace("chance", "frequency") or "layer"
                column.leave("it stands outside the table", reading, blocking=meaning.field != "layer")
            else:
                column.read_as(IGNORED, "it stands outside the table")


def _banners(table: LopaTable) -> None:
    banners = [column for column in table.columns if column.outside and column.heading == BANNER and not column.mapped]
    for column in reversed(banners):
        if any(other.said for other in table.having("consequence")):
            column.read_as(IGNORED, "its titles do not part one hazard from another")
        elif any(_GROUPS_CAUSES.search(cell.text) for cell in column.said) and len(column.said) > 1:
            column.leave("its titles may be consequences, or kinds of cause", "consequence")
        else:
            column.read_as(Meaning("consequence"), "no column holds the consequence")


def ask_about_equipment(table: LopaTable) -> None:
    """One question, if equal consequences under different equipment are summed."""
    consequences, nodes = table.having("consequence"), table.having("node")
    for column in table.undecided("equipment") if consequences else ():
        seen: dict[tuple[str, str], tuple[str, str]] = {}
        item = node = ""
        for row in table.found.rows if column.index < table.first_layer or column.outside else ():
            item = wording(row.cells[column.index].text) if column.index in row.cells else item
            node = " ".join(row.cells[c.index].text for c in nodes if c.index in row.cells) or node
            if cell := row.cells.get(consequences[0].index):
                first = seen.setdefault((node, wording(split_number(cell.text)[1])), (item, cell.place))
                if first[0] != item and first[1] != cell.place:
                    text = "differs between rows with the same consequence. They are summed as one hazard"
                    column.ask(text, "equipment", "node", blocking=False)
                    return
