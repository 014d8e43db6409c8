"""The items of a safety requirements specification, and their values for each function.

To add an item, put it in `SUBJECTS`. One whose key is a key of `srs` takes that text; one with a method of `Known` is
filled in from the study.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from silforge.analysis.exhibits.cause_effect import Wirings
from silforge.analysis.exhibits.function import other_uses
from silforge.analysis.results.study import Result
from silforge.report.wording.register import has_goal
from silforge.report.wording.srs.known import Known, Lack, Said
from silforge.study.sections.srs import Specification
from silforge.study.uses import hazard_names

BASIS = (
    "The list of items follows IEC 61511-1, clause 10.3.2, second-hand: it was not checked against the standard's "
    "text. Check it against your own copy. A complete list shows no compliance by itself."
)


class Topic(NamedTuple):
    """One item of the list."""

    key: str
    title: str
    known: Callable[[Known], Said] | None = None


SUBJECTS: dict[str, tuple[Topic, ...]] = {
    "Purpose and integrity": (
        Topic("purpose", "Purpose", Known.purpose),
        Topic("demand_sources", "Hazards and demands", Known.hazards),
        Topic("safe_state", "Safe state"),
        Topic("dangerous_together", "States that are dangerous together"),
        Topic("mode", "Demand mode", Known.mode),
        Topic("target", "Required integrity", Known.target),
        Topic("layers", "Other layers relied on", Known.layers),
        Topic("response_time", "Response time", Known.response),
        Topic("spurious_trips", "Spurious trips", Known.spurious),
    ),
    "Design": (
        Topic("architecture", "Tags and votes", Known.architecture),
        Topic("trip_points", "Trip points", Known.trip_points),
        Topic("measurements", "Range and accuracy"),
        Topic("actions", "Output actions", Known.actions),
        Topic("success", "What counts as success"),
        Topic("permissives", "Permissives"),
        Topic("trip_principle", "Energise or de-energise"),
        Topic("common_cause", "Common causes", Known.common_cause),
        Topic("interfaces", "Interfaces"),
        Topic("application_program", "Application program"),
        Topic("environment", "Environment"),
        Topic("major_accident", "Surviving a major accident"),
        Topic("security", "Security"),
    ),
    "Operation and maintenance": (
        Topic("manual_shutdown", "Manual shutdown"),
        Topic("reset", "Reset"),
        Topic("start_up", "Start-up"),
        Topic("plant_modes", "Plant modes"),
        Topic("fault_response", "Response to a detected fault", Known.detected_faults),
        Topic("bypasses", "Bypasses allowed", Known.bypasses),
        Topic("bypass_control", "Control of bypasses"),
        Topic("test_intervals", "Test intervals", Known.tests),
        Topic("testing", "How tests are done"),
        Topic("repair", "Repair times", Known.repairs),
    ),
}
TOPICS = {topic.key: topic for topics in SUBJECTS.values() for topic in topics}

_PRINCIPLES = {"de-energise": "De-energise to trip.", "energise": "Energise to trip: it needs its power supply to act."}
_OTHER_LAYERS = ("bpcs", "alarm", "operator", "relief", "passive")


@dataclass(frozen=True)
class SpecifiedItem:
    """One item for one function."""

    key: str
    """If it is a key of `srs`, that is where its `text` is given."""
    title: str
    subject: str
    known: tuple[str, ...]
    """Sentences that follow from the study."""
    text: str | None
    text_from: Literal["function", "study"] | None
    lacks: tuple[Lack, ...]
    """What is to be given. An item that lacks anything counts once."""


def text_of(srs: Specification, key: str) -> str | None:
    """What an `srs` says of an item. Blank text says nothing."""
    text = (srs.__dict__.get(key) or "").strip()
    return _PRINCIPLES[text] if text and key == "trip_principle" else text or None


def prompt_of(key: str) -> str:
    """What a key of `srs` asks for, as a clause."""
    words = Specification.model_fields[key].description or ""
    return words[0].lower() + words[1:].rstrip(".")


def specification(result: Result, name: str) -> tuple[SpecifiedItem, ...]:
    """Every item for one function, in the order of `SUBJECTS`."""
    wirings: Wirings = result.workings.setdefault("wirings", Wirings(result.structure))
    known = Known(result, name, wirings.of(name))
    return tuple(_item(known, subject, topic) for subject, topics in SUBJECTS.items() for topic in topics)


def _item(known: Known, subject: str, topic: Topic) -> SpecifiedItem:
    own, general = (text_of(each.srs, topic.key) for each in (known.definition, known.study))
    path = ("functions", known.name, "srs", topic.key)
    said = list(topic.known(known)) if topic.known else [Lack(prompt_of(topic.key), (path,))]
    lacks = [each for each in said if isinstance(each, Lack) and not ((own or general) and path in each.paths)]
    lines = tuple(each for each in said if isinstance(each, str))
    origin: Literal["function", "study"] | None = "function" if own else "study" if general else None
    return SpecifiedItem(topic.key, topic.title, subject, lines, own or general, origin, tuple(lacks))


def specified_functions(result: Result) -> list[str]:
    """Those that get a sheet: all but the mere parts of other functions, and layers of a kind that is no SIS.

    One with something to meet, or with its own `srs`, always gets one.
    """
    study, uses = result.study, other_uses(result)
    credited = {name for hazard in study.hazards.values() for name in hazard_names(hazard)}

    def gets_a_sheet(name: str) -> bool:
        function = study.functions[name]
        if has_goal(result.functions[name]) or any(text_of(function.srs, key) for key in TOPICS):
            return True
        is_part = name not in credited and any(use.role == "function" and use.name != name for use in uses[name])
        return not is_part and function.kind not in _OTHER_LAYERS

    return list(filter(gets_a_sheet, study.functions))
