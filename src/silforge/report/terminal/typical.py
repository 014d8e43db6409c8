"""Typical figures as lines of text."""

from collections.abc import Iterator, Sequence

from silforge.formats.yaml.writer import write_value
from silforge.report.wording.text import aligned
from silforge.study.typical import Suggestion

_MOST_IN_FULL = 5
_HEADINGS = {"cause": "Causes", "layer": "Layers, with their PFDs"}


def typical_lines(found: Sequence[Suggestion], built_in: bool) -> Iterator[str]:
    """A few figures with the keys to copy into a study, or a list of many."""
    for each in found if len(found) <= _MOST_IN_FULL else ():
        yield f"{each.name}: {each.figure}. To take it, give the {'cause' if each.use == 'cause' else 'subsystem'}:"
        yield from (f"  {key}: {write_value(value)}" for key, value in each.keys.items())
        yield ""
    if len(found) > _MOST_IN_FULL:
        for use, heading in _HEADINGS.items():
            rows = [[each.name, each.figure, _about(each)] for each in found if each.use == use]
            yield from [heading, *aligned(rows, "  "), ""] if rows else ()
        yield "For a figure's source, and the keys to copy, add some of its words: silforge lookup typical pump seal"
    if built_in:
        yield "These figures are second-hand, and only a start. Check their conditions, or include your company's list."


def _about(each: Suggestion) -> str:
    return "; ".join(filter(None, [each.lowest and f"the high end, from {each.lowest}", each.conditions]))
