"""What the headings of a register mean. A heading is used only if all of it is understood."""

import re
import unicodedata
from dataclasses import dataclass

from silforge.formats.spreadsheet.units import known_unit

PARTS = {
    "sensor": r"sensors?|initiators?|inputs?|transmitters?|sensing elements?",
    "logic-solver": r"logic solvers?|solver|plc|ls|^logic",
    "final-element": r"final (?:control )?elements?|fes?|outputs?|valves?",
}
"""The three parts of a function, by their `kind`, with the words that name each in a heading."""

_ID = r"(?: (?:id|no|nr|number|tag|ref|reference)s?){0,2}"
_SIF = r"(?:sifs?|(?:safety )?(?:instrumented )?functions?|interlocks?|ipf)"
_WANTED = r"(?:target|required|req|reqd|assigned|allocated)"
_RATE = r"(?:(?:lambda|l|failure rate) ?)"
_PARTIAL = r"(?:partial (?:valve )?stroke(?: test)?|pv?st)"
_FIELDS = {
    "function": rf"{_SIF}{_ID}|used in(?: sifs?)?",
    "function_name": rf"{_SIF} (?:name|description|title)",
    "name": r"(?:tag |instrument |service )?(?:name|description)|service|title|duty",
    "tags": rf"(?:tags?|instruments?){_ID}|(?:device|equipment) tags?",
    "kind": r"(?:instrument |element |component |subsystem |tag )?(?:type|kind)|role|sub ?system|element|part|i o",
    "vote": r"vot(?:e|ing)(?: logic| arrangement| scheme)?|architecture|moon|koon|config(?:uration)?|redundancy",
    "group": rf"(?:vot(?:e|ing) )?group{_ID}",
    "leg": rf"(?:leg|chain){_ID}",
    "beta": r"(?:ccf |common cause )?beta(?: factor)?|ccf(?: factor)?|common cause(?: factor)?",
    "beta_d": r"beta ?d",
    "device": r"device(?: type| name| model)?|(?:(?:make|manufacturer) (?:and )?)?model(?: no| number)?",
    "lambda_du": rf"{_RATE}?du|dangerous undetected(?: failure)?(?: rate)?",
    "lambda_dd": rf"{_RATE}?dd|dangerous detected(?: failure)?(?: rate)?",
    "lambda_su": rf"{_RATE}?su|safe undetected(?: failure)?(?: rate)?",
    "lambda_sd": rf"{_RATE}?sd|safe detected(?: failure)?(?: rate)?",
    "lambda_s": r"lambda ?s|safe failure rate",
    "lambda_d": r"lambda ?d|dangerous failure rate",
    "diagnostic_coverage": r"dc|diagnostic coverage",
    "pfd": r"pfd ?(?:avg)?",
    "proof_test": r"(?:proof )?test(?:ing)? (?:interval|period|frequency)(?: ti| t1)?|proof test|p?ti|t1",
    "proof_test_coverage": r"(?:proof )?test coverage|ptc|cpt",
    "partial_stroke": rf"{_PARTIAL} interval|partial (?:valve )?stroke(?: test)?",
    "partial_stroke_coverage": rf"{_PARTIAL} coverage",
    "overhaul": r"overhaul(?: interval)?|mission time",
    "useful_life": r"useful life(?:time)?",
    "mttr": r"mttr|(?:mean )?(?:repair time|time to (?:repair|restore|restoration))",
    "type": r"(?:device )?type a (?:or )?b",
    "systematic_capability": r"sc|systematic capability|sil capability",
    "response_time": r"(?:response|stroke|closing|closure) time",
    "trip_point": r"(?:trip )?set ?point|trip (?:point|setting|value|level)",
    "action": r"(?:trip )?action(?: on trip)?",
    "process_safety_time": r"process safety time(?: pst)?|pst",
    "target_sil": rf"(?:{_WANTED} )?sil(?: {_WANTED}| level| rating)?|target",
    "target_pfd": rf"{_WANTED} pfd ?(?:avg)?|pfd ?(?:avg)? {_WANTED}",
    "target_rrf": rf"(?:{_WANTED} )?rrf|rrf {_WANTED}",
    "mode": r"(?:demand |operating )?mode(?: of operation)?",
    "demand": r"demand (?:rate|frequency)|demands",
    "status": r"status",
    "source": r"(?:data )?source",
    "notes": r"notes?|remarks?|comments?",
    "result": r"(?:achieved|calculated|verified) (?:sil|rrf|pfd ?(?:avg)?)|(?:sil|rrf|pfd ?(?:avg)?) achieved",
    "cause": r"(?:initiating )?causes?|initiating events?(?: description)?",
    "ignore": r"ignore|no|nr|item(?: no)?|row|s no|rev(?:ision)?(?: no)?|(?:\w+ ){0,3}(?:date|by)|owner|responsible"
    r"|(?:p (?:and )?id|pid|drawing|dwg|document|hazop|lopa|srs|loop|line|serial)(?: no| number| ref| reference)?"
    r"|ref(?:erence)?|area|unit|plant|location|manufacturer|make|vendor|(?:calibrated )?range|hazard|consequence",
}
_PATTERNS = {field: re.compile(pattern) for field, pattern in _FIELDS.items()}
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]][ *]*")
_SCALED = re.compile(r"(?:failures? ?)?(?:per|/|1/) ?(?:10\^?|1e\+?0?)([69]) ?(?:h|hrs?|hours)")
_SCALE_FIRST = re.compile(r"[x×*]? ?(?:10\^?|1?e)-0?([69]) ?(?:/|per |1/) ?(?:h|hr|hour)")
_LONGEST = 120


@dataclass(frozen=True)
class Reading:
    """What a column of a register holds."""

    field: str
    part: str = ""
    """The kind of the tags that it speaks of, where the heading names one."""
    unit: str = ""
    scale: float = 1.0
    """What a bare number is multiplied by, under a heading such as λDU (per 10⁶ h)."""


def read_heading(heading: str) -> Reading | None:
    """The meaning of a heading such as "Sensor λDU (FIT)"."""
    text = " ".join(unicodedata.normalize("NFKC", heading).lower().replace("−", "-").split())
    if len(text) > _LONGEST:
        return None
    splits = [(found[1], found[2])] if (found := _BRACKETED.fullmatch(text)) else []
    splits += [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r",? (?:in )?|(?=[%/])", text)]
    for words, rest in splits:
        if (unit := _unit(rest)) and (reading := _reading(words)):
            is_plural = rest == "s" and not reading[0].endswith("_time")
            return Reading(*reading) if is_plural else Reading(*reading, *unit)
    if reading := _reading(text.replace("(s)", "")):
        return Reading(*reading)
    if found and (reading := _reading(found[1])) and reading[0] in ("trip_point", "ignore", "notes"):
        return Reading(*reading, found[2])
    return None


def _unit(text: str) -> tuple[str, float] | None:
    typed = text.strip()
    if typed in ("fpmh", "per million hours"):
        return "/h", 1e-6
    if scaled := _SCALED.fullmatch(typed) or _SCALE_FIRST.fullmatch(typed):
        return "/h", 10.0 ** -int(scaled[1])
    unit = "%" if typed == "%" else known_unit(typed)
    return (unit, 1.0) if unit else None


def _reading(heading: str) -> tuple[str, str] | None:
    if "%" in heading:
        return None
    spelt = heading.replace("λ", " lambda ").replace("β", " beta ").replace("&", " and ").replace("#", " no ")
    words = " ".join(re.findall(r"[^\W_]+", spelt))
    for part, pattern in {"": "", **PARTS}.items():
        rest = " ".join(re.sub(rf"\b(?:{pattern})\b(?: subsystem)?", "", words, count=1).split()) if part else words
        if part and rest == words:
            continue
        if field := next((key for key, known in _PATTERNS.items() if known.fullmatch(rest)), None):
            return {"kind": "device"}.get(field, field) if part else field, part
        if part and not rest:
            return "tags", part
    return None
