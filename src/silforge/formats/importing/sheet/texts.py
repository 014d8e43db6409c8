"""What the text of a cell says: a figure, a name with its figure, yes or no, a status, or nothing."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.words import split_unit
from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.units import known_unit
from silforge.study.units import FREQUENCY

Status = Literal["existing", "planned", "absent"]

_NOTHING = re.compile(r"n ?/ ?a|n\.?a|none|nil|no|n|not applicable|not credited|no credit|not required|[-–—/]*")
_OPEN = re.compile(r"tb[acd]|\?+|unknown")
_FOOTNOTE_MARK = re.compile(r" ?([(\[](see )?(note|ref)s?\.? ?\d\d?[)\]]|\[\d\d?\]|[*†‡]{1,3})$", re.IGNORECASE)
_CARRIED_ON = re.compile(
    r"\W*\b(continued|cont'?d?)\b\W*$| ?[-–(,;] ?((same )?as|see) (above|before)\W*$", re.IGNORECASE
)
_DIGITS = r"[.,]?\d+(?:[,' ]\d{3})*(?:\.\d{3})*?(?:[.,]\d+)?"
_FIGURE = re.compile(
    rf"(?:[<>≤≥~≈=]=? ?)?(?:(?:1|one|once) ?(?:in|per|every|/) ?{_DIGITS}(?: ?[a-z]+)?"
    rf"|[-+−–]?{_DIGITS}(?: ?e ?[-+−–]? ?\d+| ?[x×*·] ?10 ?\^?[-−⁻]?[\d¹²³⁴-⁹]+| ?\^ ?\(?-?\d+\)?|⁻[¹²³⁴-⁹]+)? ?%?)"
)
SIL = re.compile(r"sil[- ]?([0-4a])|no sil")
_CLASS = re.compile(r"[a-z]?\d|\D+|[a-z]?\d ?[-(:=] ?[a-z ]+\)?")
_NUMBER = r"\d+(?:[.,]\d+)?(?: ?e ?[-+]? ?\d+)?"
SMALL = r"(?:0[.,]\d+|\d(?:[.,]\d+)? ?e ?- ?\d+)"
_WITH_NAME = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>.*?)[(\[]?\b(?P<measure>pfd|rrf)(?:avg)? ?(?:of|[=:≤])? ?(?P<figure>{_NUMBER})[)\]]?",
        rf"(?P<name>.*?)[(\[](?P<figure>{SMALL})[)\]]",
        rf"(?P<name>.*?)[:=] ?(?P<figure>{SMALL})",
        rf"(?P<name>[a-z][^ ]*) (?P<figure>{SMALL})",
        rf"(?P<figure>{SMALL}) ?[(\[](?P<name>.*)[)\]]",
    )
]
_LIMIT_IN_TEXT = re.compile(
    r"(?P<name>.*?)[-–— (,;.|]+(?:(?:(?:tolerable|target) (?:frequency|risk|likelihood)|tmel|tmef) ?[:=]? ?"
    rf"(?P<labelled>[<≤]? ?(?:{SMALL}|1 in [\d,]+ years)(?: ?(?:/|per) ?[a-z]+| pa)?)"
    r"|(?P<bare>\d(?:[.,]\d+)?e- ?\d+)(?: ?/ ?y(?:ea)?r)?)\)?\.?",
    re.IGNORECASE,
)
_NUMBERED = re.compile(
    r"(?:(?P<before>[A-Z]?\d+(?:\.\d+){2,}[a-z]?[.):]?|[A-Z]?\d+\.\d+[a-z]?(?:[.):]|(?= [-–A-Z]))"
    r"|\(?[A-Z]?\d{1,3}[.):](?!\d)|\(?[a-z]\))(?: [-–])? ?)?(?P<text>[^\W\d].*?|\d+ \D.*?)"
    r"(?: (?P<after>[(\[]\d+(?:\.\d+){2,}[)\]]))?"
)
_YES = re.compile(r"y|x|1|ja|oui|s[ií]|sim|[✓✔√☑☒]|(yes|true|ok|pass)(\W.*)?")
_NO = re.compile(r"n|0|nein|non|ne[ej]|n[aã]o|[✗✘☐]|[-–—]+|(no|false|fail)(\W.*)?")
_HEDGE = re.compile(r"\b(no|not|but|if|once|when|after|partly|partial\w*|except|pending|provided)\b|\?")
_GONE = "disconnected|defeated|jumpered|mothballed|gagged|dismantled"
ABSENT = re.compile(
    r"(?<!not )(?<!never )(?<!not be )(?<!n't be )(?<!never be )"
    r"\b((not|\w+n['’]t|no longer|never) (yet |been |currently )*"
    r"(installed|fitted|built|commissioned|operational|functional|functioning|working|available|connected|implemented"
    r"|in (service|place|use|operation))|by-?passed|(in|on) (bypass|override)|out[- ]of[- ](service|order|use|action)"
    rf"|decommissioned|disabled|inhibited|overridden|inoperable|inoperative|{_GONE}|(been|was|were) removed"
    r"|does(n['’]t| not) (exist|work))\b|\((removed|isolated|failed|oos|broken|faulty|forced)\b[^()]{0,12}\)"
)
NOT_CREDITED = re.compile(
    r"\b((not|\w+n['’]t|cannot) (be |been )?(credited|claimed|counted|independent|effective|auditable)|no credit"
    r"|credit (is |was )?not (taken|given|claimed|allowed)|uncredited|discounted|not an? (valid )?ipl|non[- ]ipl)\b",
    re.IGNORECASE,
)
TO_BE_BUILT = (
    r"(to|will) be (installed|added|fitted|built|provided|implemented|designed|commissioned)|on order"
    r"|(awaiting|awaits|pending) (installation|commissioning)"
)
NUMBER_WORDS = {
    word: number
    for number, word in enumerate(("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"), 2)
}
_IN_WORDS: dict[Status, re.Pattern[str]] = {
    "absent": ABSENT,
    "planned": re.compile(
        rf"\b(proposed|recommended|planned|future|{TO_BE_BUILT})\b|(^|\(|: |- )(new|additional|add|install|pending)\b"
    ),
}
_STATUS: dict[Status, re.Pattern[str]] = {
    "absent": re.compile(
        "removed|isolated|failed|faulty|broken|oos|bypass|offline|inactive|rejected|cancell?ed|unavailable"
    ),
    "planned": re.compile("recommendation|pending|in design|under construction|to do"),
    "existing": re.compile(
        "exists?|existing|installed|in (service|place|use|operation)|active|operational|operating|available|implemented"
        "|(as[- ])?built|commissioned|current|online|working|healthy"
    ),
}


def says_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or says N/A, none or the like."""
    return not cell.problem and bool(_NOTHING.fullmatch(folded(cell.text)))


def is_open(cell: Cell) -> bool:
    """Whether a cell is empty, or says that its figure is still to come."""
    return not cell.text or bool(_OPEN.fullmatch(folded(cell.text)))


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, with at most a bound, a unit of frequency and the mark of a footnote."""
    return isinstance(cell.value, float) or (not cell.date and _is_figure(cell.text))


@lru_cache(maxsize=4096)
def _is_figure(text: str) -> bool:
    if len(text) > 60 or not re.search(r"\d", text):
        return False
    bare = _FOOTNOTE_MARK.sub("", one_line(text)).lower()
    return bool(_FIGURE.fullmatch(bare) or _FIGURE.fullmatch(split_unit(bare)[0]))


def is_class(cell: Cell) -> bool:
    """Whether a cell could be a class of a risk matrix: 3, C, F2, "Remote" or "3 - Occasional"."""
    return bool(_CLASS.fullmatch(folded(cell.text))) and not split_unit(cell.text[:60])[1] and not cell.problem


def answer_of(cell: Cell) -> bool | None:
    """Yes or no; None for anything else, a yes with a condition too."""
    text = folded(cell.text)
    if _YES.fullmatch(text):
        return None if _HEDGE.search(text) else True
    return False if _NO.fullmatch(text) else None


def is_answer(cell: Cell) -> bool:
    """Whether a cell says yes or no, and could not be a figure or a dash."""
    return answer_of(cell) is not None and not re.fullmatch(r"[01]|[-–—]+", cell.text)


def status_in(text: str) -> Status | None:
    """What the words of a layer's name say of it, if it is not simply there."""
    lower = folded(text[:500])
    return next((status for status, words in _IN_WORDS.items() if words.search(lower)), None)


def status_of(cell: Cell) -> Status | None:
    """The status that a cell of a status column gives."""
    text = folded(cell.text)
    is_advice = re.match(r"(add|install)\b", text)
    return (
        None
        if is_advice
        else status_in(text) or next((status for status, words in _STATUS.items() if words.fullmatch(text)), None)
    )


def last_line_figure(cell: Cell) -> tuple[str, Cell] | None:
    """The text and the figure of a cell that has its figure on a line of its own, under the text."""
    text, _, last = cell.text.rpartition("\n")
    last = last.strip()
    figure = replace(cell, value=last[1:-1] if re.fullmatch(r"[(\[].*[)\]]", last) else last)
    return (one_line(text), figure) if text and is_figure(figure) and not _is_figure(text) else None


def split_name(cell: Cell) -> tuple[str, Cell, str]:
    """The name, figure and measure in a cell such as `PSV-1 (0.01)` or `Bund, RRF 100`. Each may be empty."""
    text = one_line(cell.text)
    if cell.date or is_figure(cell) or SIL.fullmatch(text.lower()) or re.fullmatch(r"[\W\deEx²³⁴¹]+", text):
        return "", cell, ""
    if len(text) < 500 and re.search(r"\d", text):
        for pattern in _WITH_NAME:
            if found := pattern.fullmatch(_FOOTNOTE_MARK.sub("", text)):
                measure = found.groupdict().get("measure", "").lower()
                return found["name"].strip(" ,;:-"), replace(cell, value=found["figure"]), measure
    name, figure = last_line_figure(cell) or (text, Cell(cell.place))
    return name, figure, ""


def split_limit(cell: Cell) -> tuple[str, Cell]:
    """A consequence, and the tolerable frequency that IEC 61511's worksheet writes at its end."""
    text = one_line(cell.text)
    if found := _LIMIT_IN_TEXT.fullmatch(text) if len(text) < 500 else None:
        return found["name"], replace(cell, value=found["labelled"] or found["bare"])
    return last_line_figure(cell) or (text, Cell(cell.place))


def split_number(text: str) -> tuple[str, str]:
    """The number, such as 1.1.2.1, with which a worksheet starts or ends an entry; and the entry without it."""
    found = _NUMBERED.fullmatch(one_line(text)) if len(text) < 2000 else None
    return (
        ((found["before"] or found["after"] or "").strip("()[].: "), found["text"]) if found else ("", one_line(text))
    )


def without_asides(text: str) -> str:
    """The name of a node or a consequence without the "(cont.)", "as above" or mark of a footnote at its end."""
    return text if len(text) > 500 else _CARRIED_ON.sub("", _FOOTNOTE_MARK.sub("", text)) or text


def unit_of(text: str) -> str:
    """The unit of frequency that a text is, such as "per hour", "h" or "FIT", as a study spells it; else ""."""
    rest, unit = split_unit(text[:60])
    if unit:
        return "" if rest.strip("1()[] ") else unit
    known = known_unit(text[:60]) or ""
    return known if known in FREQUENCY.units else known and f"/{known}"
