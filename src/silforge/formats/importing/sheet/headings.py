"""What a column can hold, and what its heading says that it holds."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from silforge.formats.importing.scenarios import RESULTS
from silforge.formats.importing.sheet import words as vocabulary
from silforge.formats.importing.sheet.words import heading_unit, known_dimension, split_unit, without, words_of

_FIELDS = {
    "reference": ("Reference", "the row's number or id"),
    "node": ("Node", "the node or unit: hazards of different nodes are never summed"),
    "equipment": ("Equipment", "the equipment or item, which does not separate hazards"),
    "deviation": ("Deviation", "the deviation, guide word or parameter"),
    "consequence": ("Consequence", "the consequence or impact event"),
    "dimension": ("Category of harm", "who or what is harmed: safety, environment, asset"),
    "severity": ("Severity", "the severity level"),
    "tolerable": ("Tolerable frequency", "the tolerable frequency"),
    "cause": ("Cause", "the initiating event"),
    "frequency": ("Frequency of the cause", "its frequency"),
    "years": ("Years between events", "the years between its occurrences"),
    "count": ("Number of items", "how many like items can each start it that often"),
    "operations": ("Number of operations", "how often the task is done, where the frequency is per operation"),
    "unit": ("Unit of frequency", "the unit of the frequency or limit to its left"),
    "enabling": ("Enabling condition", "an enabling condition: its name or its probability"),
    "modifier": ("Conditional modifier", "a conditional modifier: its name or its probability"),
    "layer": ("Protection layer", "a protection layer: its name or its PFD"),
    "sif": ("SIF", "the function whose target is sought: its name or its PFD"),
    "tag": ("Tag", "the tag of the layer to its left"),
    "type": ("Type", "the type of the layer to its left"),
    "credited": ("Test (no earns no credit)", "yes or no: whether the layer to its left counts"),
    "defeated": (
        "Test (yes earns no credit)",
        "yes or no: whether that layer is bypassed, or otherwise does not count",
    ),
    "proposed": ("Test (yes is only planned)", "yes or no: whether that layer has yet to be built"),
    "status": ("Status", "whether that layer is existing, proposed or out of service"),
    "pfd": ("PFD", "a PFD or probability"),
    "rrf": ("RRF", "a risk reduction factor"),
    "credits": ("Credits", "orders of magnitude of risk reduction"),
    "sil": ("SIL", "the SIL of the function"),
    "unmitigated": ("Stored unmitigated frequency", "the stored frequency without any layer"),
    "intermediate": ("Stored frequency without the SIF", "the stored frequency without the SIF"),
    "mitigated": ("Stored mitigated frequency", "the stored frequency with the SIF"),
    "required-pfd": ("Stored target PFD", "the stored target, as a PFD"),
    "required-rrf": ("Stored target RRF", "the stored target, as a risk reduction factor"),
    "required-sil": ("Stored target SIL", "the stored target, as a SIL"),
    "verdict": ("Stored verdict", "whether the sheet found its limit met, or the gap that it found"),
    "source": ("Source", "where the figures come from"),
    "notes": ("Notes", "remarks, actions or recommendations"),
    "ignore": ("Not used", "nothing"),
}
FIELDS = {name: meaning for name, (_, meaning) in _FIELDS.items()}
"""What a column can be mapped to."""
LABELS = {name: label for name, (label, _) in _FIELDS.items()}
FACTORS = ("layer", "sif", "enabling", "modifier")
MEASURES = ("pfd", "rrf", "credits", "sil")
CHECKS = ("credited", "defeated", "proposed", "status")
"""The parts of a layer that decide whether it counts."""
PARTS = (*MEASURES, *CHECKS, "tag", "type")
STORED = (*RESULTS, "unmitigated", "verdict")
BY_DIMENSION = ("severity", "tolerable", "modifier", *STORED)
SCALES = ("log", "minus-log")

_TEXT_FIELDS = ("reference", "node", "equipment", "deviation", "consequence", "cause", "dimension", "notes", "ignore")
_NOT_AS_IT_STANDS = re.compile(r"\b(after|with|residual|mitigated|non|not|total|target|required|typical)\b")


@dataclass(frozen=True)
class Meaning:
    """A field of the scenario, or a part of a layer, SIF, enabling condition or modifier."""

    field: str = ""
    """Empty for a part, such as PFD, that does not say whose it is."""
    part: str = ""
    stem: str = ""
    """What is left of the heading without the part: columns with one stem describe one layer."""
    dimension: str = ""
    unit: str = ""
    scale: str = ""
    """`log` where -2 stands for 1e-2, and `minus-log` where 2 does."""
    planned: bool = False
    inferred: bool = False
    """The heading has words that are not known, and is read by its form, as "Cross-check PFD" is."""

    @property
    def generic(self) -> bool:
        """Whether it says no more than IPL, safeguard or modifier."""
        return bool(vocabulary.GENERIC.fullmatch(self.stem))

    @property
    def of_scenario(self) -> bool:
        """Whether it is a field of the scenario, and so no factor or part of one."""
        return self.field not in (*FACTORS, "")


@lru_cache(maxsize=4096)
def meaning_of(heading: str, group: str = "", *, spans: bool = True) -> Meaning | None:
    """What a heading means under a group heading. Unless the group certainly `spans` it, it may not belong there."""
    alone, group_words = _alone(heading), words_of(group)
    if not group_words or (group_words == words_of(heading)):
        unit = heading_unit(group)[1]
        return replace(alone, unit=alone.unit or unit) if alone else None
    over, together = _alone(group), _alone(f"{group} {heading}")
    if over and over.field in (*BY_DIMENSION, "consequence") and (by_harm := _for_dimension(over, heading, alone)):
        return by_harm
    if alone is None:
        is_listed = spans and over and over.generic and (together is None or together.inferred)
        return _listed_under(over, words_of(heading)) if over and is_listed else together
    return _known_in_group(alone, over, together, group_words, spans=spans)


def _known_in_group(
    alone: Meaning, over: Meaning | None, together: Meaning | None, group_words: str, *, spans: bool
) -> Meaning | None:
    if together and together.inferred and (alone.field or not spans):
        together = None
    if not alone.of_scenario or alone.field == "frequency":
        return _in_group(alone, over, together, group_words)
    return alone if alone.field == "reference" and not spans else together or alone


def _listed_under(over: Meaning, words: str) -> Meaning | None:
    """A column of a name that is not known, under a group such as "Protection layers"."""
    is_doubtful = vocabulary.NO_FACTOR.search(words) or not words
    return None if is_doubtful else replace(over, stem=words, inferred=True)


def _for_dimension(over: Meaning, heading: str, alone: Meaning | None) -> Meaning | None:
    """A column such as E under TMEL."""
    dimension = known_dimension(heading)
    if not dimension and over.field == "tolerable" and (alone is None or alone.field == "rank"):
        dimension = words_of(heading) if re.fullmatch(r"[^\W\d]+", heading) else ""
    if not dimension:
        return None
    stem = f"{over.stem} {dimension}" if over.field == "modifier" else ""
    return replace(over, field=over.field.replace("consequence", "category"), dimension=dimension, stem=stem)


def _in_group(alone: Meaning, over: Meaning | None, together: Meaning | None, group_words: str) -> Meaning | None:
    """A factor, a part or a frequency under a group heading, which may say that it is not what it seems."""
    planned = bool(vocabulary.PLANNED.search(group_words))
    if over and over.field == "uncredited":
        return over
    if not together and (_NOT_AS_IT_STANDS.search(group_words) or (planned and alone.of_scenario)):
        return None
    if alone.field not in FACTORS:
        return together or alone
    inherited = over if over and over.field in (alone.field, "") else Meaning()
    return replace(
        alone,
        part=alone.part or (inherited.part if inherited.part in MEASURES else ""),
        stem=together.stem if together and alone.generic else alone.stem,
        scale=alone.scale or inherited.scale,
        planned=alone.planned or (planned and alone.field in ("layer", "sif")),
    )


@lru_cache(maxsize=4096)
def _alone(heading: str) -> Meaning | None:
    words, unit = words_of(heading), heading_unit(heading)[1]
    scale = "minus-log" if re.search(r"\bminuslog\b|(target|event) factor", words) else ""
    scale = scale or ("log" if re.search(r"\blog\b", words) else "")
    words = without(words, "log|minuslog")
    if unit and words in ("", "probability", "initiating", "initiating probability"):
        return Meaning("frequency", unit=unit, scale=scale)
    if (dimension := known_dimension(heading)) and heading.lower() not in ("r", "p", "c"):
        return Meaning("category", dimension=dimension)
    meaning = _by_letter(heading) or _meaning(words)
    if meaning and unit and meaning.field in ("notes", "ignore", "node", "equipment"):
        return None
    return replace(meaning, unit=unit, scale=scale) if meaning else _without_brackets(heading)


def _by_letter(heading: str) -> Meaning | None:
    """A heading such as "TMEL (E)"."""
    found = re.fullmatch(r"(.{3,}?)[- _(]+([SEAP])\)?", split_unit(heading[:200])[0].rstrip(" ([)]"))
    meaning = _meaning(without(words_of(found[1]), "log|minuslog")) if found else None
    is_by_dimension = found and meaning and meaning.field in BY_DIMENSION and meaning.field != "modifier"
    return replace(meaning, dimension=known_dimension(found[2])) if found and meaning and is_by_dimension else None


def _without_brackets(heading: str) -> Meaning | None:
    """What stands in brackets after a heading cannot change a text, nor a figure if it is a mere column number."""
    bare = re.sub(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$", "", heading[:200])
    meaning = _alone(bare) if bare != heading[:200] else None
    is_number = re.search(r"[(\[]\d\d?[)\]]\s*$", heading)
    return meaning if meaning and (is_number or meaning.field in _TEXT_FIELDS) else None


def _meaning(words: str) -> Meaning | None:
    if found := vocabulary.FIELD.fullmatch(words):
        field = str(found.lastgroup).replace("_", "-")
        return Meaning(part=field) if field == "credited" else Meaning(field)
    for dimension, said in vocabulary.DIMENSIONS.items():
        rest = without(words, said)
        meaning = _meaning(rest) if rest and rest != words and rest.count(" ") < 6 else None
        about_people = dimension == "safety" and "safety" not in words
        if meaning and meaning.field in BY_DIMENSION and not (meaning.field == "modifier" and about_people):
            return replace(meaning, dimension=dimension, stem=meaning.stem and f"{meaning.stem} {dimension}")
    return _factor(words)


def _part(words: str) -> tuple[str, str] | None:
    """The one part that a heading names, if any, and its other words."""
    parts = []
    for part, said in vocabulary.PARTS.items():
        rest = without(words, said)
        parts += [part] * (rest != words)
        words = rest
    if "name" in parts:
        parts = ["name"]
    elif parts in (["pfd", "credits"], ["rrf", "credits"]):
        parts.pop()
    stem = " ".join(vocabulary.AS_USED.sub(" ", words).split())
    return ("".join(parts), stem) if len(parts) < 2 and (stem or parts) else None


def _factor(words: str) -> Meaning | None:
    if not (found := _part(words)):
        return None
    part, stem = found
    if not stem or stem.isdigit():
        return Meaning(part=part, stem=stem)
    planned = bool(vocabulary.PLANNED.search(stem))
    plain = without(vocabulary.PLANNED.sub(" ", stem), r"additional|\d\d?")
    if planned and part and not plain:
        return Meaning("sif" if part == "sil" else "layer", part, stem, planned=True)
    for field, heads in vocabulary.HEADS.items():
        rest = without(plain, heads)
        if rest != plain and not without(rest, vocabulary.BESIDE_HEADS[field]):
            return None if planned and field not in ("layer", "sif") else Meaning(field, part, stem, planned=planned)
    return _inferred(words, part, stem, planned)


def _inferred(words: str, part: str, stem: str, planned: bool) -> Meaning | None:
    """A factor that is known only by the form of its heading: "Probability of calm weather", "High level trip"."""
    if vocabulary.NO_FACTOR.search(stem) or stem.count(" ") > 7:
        return None
    is_device = bool(vocabulary.DEVICE.fullmatch(without(stem, "fail[a-z]*")))
    if part == "pfd" and "pfd" not in words and not is_device:
        if planned or re.search(r"\b(fail|error|detection)", stem):
            return None
        return Meaning("enabling" if "enabling" in stem else "modifier", part, stem, inferred=True)
    if part in ("pfd", "rrf", "credits") or (is_device and not part):
        field = "sif" if re.search(r"\b(sif|sis)\b", stem) else "layer"
        return Meaning(field, part, stem, planned=planned, inferred=True)
    return None
