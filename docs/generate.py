"""Write the pages that derive from the code: the study reference, the JSON Schema and the findings.

Run `python docs/generate.py` after changing a field or a rule. A test fails while a page is out of date.
"""

import json
import typing
from pathlib import Path

from pydantic.json_schema import GenerateJsonSchema

from silforge.analysis.findings.catalogue import RETIRED, RULES
from silforge.study import schema
from silforge.study.fields import Item, Measured
from silforge.study.logic import Logic
from silforge.study.sections.hardware import Device
from silforge.study.sections.model import Study

FOLDER = Path(__file__).parent
NOTICE = "<!-- Written by docs/generate.py from the code. -->\n"
PLAIN = {str: "text", int: "whole number", bool: "yes or no", float: "number", Logic: "logic"}


def measure_of(annotation, metadata=()):
    """The quantity that marks a type, wherever in it the mark stands."""
    marks = [*metadata, *getattr(annotation, "__metadata__", ())]
    found = [mark for mark in marks if isinstance(mark, Measured)]
    found += filter(None, map(measure_of, typing.get_args(annotation)))
    return found[0] if found else None


def describe(kind, measure, groups):
    """A type in words. Each group that it names is added to `groups`."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Literal:
        return ", ".join(f"`{choice}`" for choice in arguments)
    if origin is dict:
        return f"name: {describe(schema.bare(arguments[1]), measure, groups)}"
    if origin in (tuple, list):
        return f"list of {describe(schema.bare(arguments[0]), measure, groups)}"
    if schema.is_group(kind):
        groups += [kind] * (kind not in groups)
        return f"[{kind.__name__}](#{kind.__name__.lower()})"
    if kind is float and measure:
        return measure.quantity.name + ("†" if measure.uncertain else "")
    return PLAIN.get(kind, "any value")


def rows(group, groups, skip=()):
    yield "| Key | Value | Meaning |\n|---|---|---|"
    for key, field in group.model_fields.items():
        if key not in skip:
            value = describe(schema.bare(field.annotation), measure_of(field.annotation, field.metadata), groups)
            shown = ("no", "yes")[field.default] if isinstance(field.default, bool) else field.default
            default = f" Default: `{shown}`." if isinstance(shown, str | float | int) else ""
            meaning = f"{field.description}{' Required.' if field.is_required() else default}".replace("|", "\\|")
            yield f"| `{field.alias or key}` | {value} | {meaning} |"


def reference():
    lines = [
        f"{NOTICE}# Study reference\n",
        "Every key of a study. [Writing a study](study.md) explains numbers, units and logic. A value marked † may be",
        "a [distribution](methods/uncertainty.md). Editors can check a study against [the JSON Schema](schema.json).",
        "The [glossary](glossary.md) ties these words to those of a LOPA worksheet.\n",
        "## Any item\n\nThe study, and each thing that it names, may have these keys.\n",
        *rows(Item, []),
    ]
    groups = [Study]
    for group in groups:
        summary = " ".join(group.__doc__.split("\n\n")[0].split())
        skip = Item.model_fields if issubclass(group, Item) else ()
        if issubclass(group, Device) and group is not Device:
            skip, summary = Device.model_fields, f"{summary} It also takes every key of a [Device](#device)."
        lines += [f"\n## {group.__name__}\n\n{summary}\n", *rows(group, groups, skip)]
    return "\n".join(lines) + "\n"


def findings():
    lines = [
        f"{NOTICE}# Findings\n",
        "A finding is something that an assessor would question. It has a stable code, a place, a reason and a remedy,",
        "and it changes no figure. An *obstacle* is an error that also keeps the study from passing, and no waiver",
        "lifts it. The terms are in the [glossary](glossary.md).\n",
        "`silforge check` lists every error and warning that is not waived. Findings that have the same root cause are",
        "shown together, with the items that they bear on. Each is separate in the JSON, and can be waived alone.\n",
        "If a finding shows that a figure is too optimistic, correct the figure. If your team can fairly accept a",
        "finding, waive it. It then stays in every result, with your justification.\n",
        "```yaml\nwaivers:\n  - code: staggering-not-credited",
        "    where: subsystems.XV   # leave out to waive it everywhere",
        "    justification: The target is met without credit for staggered tests, so we claim none.\n```\n",
        "| Code | Severity | Meaning |\n|---|---|---|",
        *(
            f"| `{rule.code}` | {'obstacle' if rule.obstruction else rule.severity} | {rule.meaning} |"
            for rule in sorted(RULES, key=lambda r: r.code)
        ),
        f"\nA waiver may also name these codes, which no rule raises: {', '.join(f'`{code}`' for code in RETIRED)}.",
    ]
    return "\n".join(lines) + "\n"


class AnyScalarIsText(GenerateJsonSchema):
    """An editor's YAML parser reads 101 or NO as a number or a boolean, where silforge keeps the text."""

    def str_schema(self, schema):
        return {"type": ["string", "number", "boolean"]}

    def bool_schema(self, schema):
        return {"enum": [True, False, "yes", "no"]}

    def field_title_should_be_set(self, schema):
        return False


def json_schema():
    fields = Study.model_json_schema(schema_generator=AnyScalarIsText)
    generated = {"$schema": AnyScalarIsText.schema_dialect, **fields}
    return json.dumps(generated, indent=1, sort_keys=True) + "\n"


PAGES = {"reference.md": reference, "findings.md": findings, "schema.json": json_schema}

if __name__ == "__main__":
    for name, write in PAGES.items():
        (FOLDER / name).write_text(write(), encoding="utf-8", newline="\n")
