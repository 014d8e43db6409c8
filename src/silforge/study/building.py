"""From a document to a valid study, with every error reported at once."""

import re
import typing
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from silforge.study import logic, schema
from silforge.study.checks.whole import check_study
from silforge.study.differences import SECTIONS
from silforge.study.document import Document
from silforge.study.errors import KeyPath, Problem, StudyError, dotted, quoted, suggestion
from silforge.study.places import with_changes
from silforge.study.sections.model import FORMAT, Study, defined_names

MAX_ERRORS = 200
"""Reporting stops here: past this many, the file is something other than a study."""

_WANTED = {
    "bool": "yes or no",
    "int": "a whole number",
    "float": "a number",
    "string": "text",
    "tuple": "a list, like [A, B],",
    "list": "a list, like [A, B],",
    "dict": "a group of keys, each as key: value,",
    "model": "a group of keys, each as key: value,",
}


def build_study(document: Document, earlier: Study | None = None) -> Study:
    """The study that a document describes, or StudyError with all that is wrong in it.

    The items that an `earlier` study has in the same words are shared with it, and not typed or checked again. The data
    from which that was built must not have been edited in place.
    """
    _check_format(document)
    if earlier and (built := _built_on(earlier, document)):
        return built
    study, problems = _typed({"format": FORMAT, **document.data})
    problems = [*document.problems, *problems]
    if "format" not in document.data:
        problems.insert(0, Problem((), f'the study does not name its format. Add "format: {FORMAT}" at the top.'))
    if study is not None:
        study.mark_built(document, _changed)
        tainted = {problem.path[:length] for problem in problems for length in range(2, len(problem.path) + 1)}
        dropped = {problem.path[:length] for problem in problems for length in (2, 3) if len(problem.path) >= length}
        for problem in check_study(study):
            # An error about a value that was dropped, or about what holds it, only echoes the first error.
            if problem.path not in tainted and not (problem.path[:2] in dropped and _is_echo(problem)):
                problems.append(problem)
            if len(problems) > MAX_ERRORS:
                break
    if problems or study is None:
        raise located(document, problems)
    return study


def _built_on(earlier: Study, document: Document) -> Study | None:
    """None where anything is wrong, so that errors are found and worded in one way only."""
    if document.problems or "format" not in document.data or not earlier.is_as_built:
        return None
    data, before, names = dict(document.data), earlier.origin.data, defined_names(document.data)
    read_alike = all(map(_is_plain, names.symmetric_difference([*earlier.subsystems, *earlier.functions])))
    for section in (*SECTIONS, "options", "actions") if read_alike else ():
        items, old, typed = data.get(section), before.get(section), getattr(earlier, section)
        if isinstance(items, dict) and isinstance(old, dict):
            data[section] = {
                name: typed[name] if name in old and name in typed and _spelt_alike(item, old[name]) else item
                for name, item in items.items()
            }
    try:
        study = Study.model_validate(data, context=names)
    except ValidationError:
        return None
    study.mark_built(document, _changed, earlier)
    return None if any(check_study(study, earlier)) else study


def _spelt_alike(new: object, old: object) -> bool:
    return new is old or repr(new) == repr(old)  # the order of keys counts, as in outcome rules


def _is_plain(name: str) -> bool:
    """Whether logic reads an id in the same way whether or not it is defined."""
    try:
        return logic.parse(name) == logic.Logic("name", name=name)
    except ValueError:
        return False


def _is_echo(problem: Problem) -> bool:
    """Hardware and tables are checked as wholes, so one dropped value makes the rest of the item look incomplete."""
    return problem.path[0] in ("subsystems", "devices", "tables", "criteria", "options", "typical")


def checked(study: Study) -> Study:
    """A study that is known to be valid. One made or changed without `build_study` is built now, as a file is."""
    if not isinstance(study, Study):
        raise TypeError("a Study is needed. Make one with silforge.load(path) or silforge.build(data).")
    return study if study.is_as_built else _changed(study, {})


def _changed(study: Study, changes: Mapping[Any, Any]) -> Study:
    return build_study(study.origin.revised(with_changes(study.written(), changes)))


def rebuild(study: Study, data: dict[str, Any]) -> Study:
    """A variant for an analysis, from an edited copy of `study.origin.data` that names no other files than it does."""
    return build_study(replace(study.origin, data=data, sha256={}), study)


def located(document: Document, problems: Iterable[Problem]) -> StudyError:
    """The error for problems in a document: each with its place, in the order of the file."""
    placed = list(dict.fromkeys(document.locate(problem) for problem in problems))
    placed.sort(key=lambda problem: int(line[1]) if (line := re.search(r":([0-9]+)$", problem.place)) else 0)
    if len(placed) > MAX_ERRORS:
        placed[MAX_ERRORS:] = [Problem((), "there are more errors. Mend these first.", document.place(()))]
    return StudyError(placed)


def _check_format(document: Document) -> None:
    given = str(document.data.get("format", FORMAT)).strip()
    if given in (str(FORMAT), f"{FORMAT}.0"):
        return
    if re.fullmatch("[0-9]{1,9}", given) and int(given) > FORMAT:
        message = f"the study is in format {given}, newer than this silforge can read ({FORMAT}). Upgrade silforge."
    else:
        message = f'format {quoted(given)} is not a study format. Write "format: {FORMAT}".'
    raise located(document, [Problem(("format",), message)])


def _typed(data: dict[str, Any]) -> tuple[Study | None, list[Problem]]:
    """Type the data. Values that are refused are dropped, so that what is left can still be checked."""
    names = defined_names(data)
    problems: list[Problem] = []
    for attempt in range(10):
        try:
            return Study.model_validate(data, context=names), problems
        except ValidationError as error:
            details = error.errors(include_url=False)
        if attempt == 0:
            problems = [_problem(detail) for detail in details[: MAX_ERRORS + 1]]
        if len(details) > MAX_ERRORS:
            break
        for detail in reversed(details):
            data = _without(data, detail["loc"], ())
    return None, problems


def _without(data: Any, path: KeyPath, above: KeyPath) -> Any:
    """A copy of the data without the value at a path or, if that is absent, without what should hold it."""
    key, here = path[0], (*above, path[0])
    copy: Any = dict(data) if isinstance(data, Mapping) else list(data)
    if not _has(data, key):
        return copy
    if len(path) > 1 and _has(data[key], path[1]):
        copy[key] = _without(data[key], path[1:], here)
    elif len(here) == 2 and data[key] != {} and schema.is_group(schema.type_at(here)):
        copy[key] = {}  # the item stays defined, for those that name it
    else:
        del copy[key]
    return copy


def _has(data: Any, key: str | int) -> bool:
    if isinstance(data, Mapping):
        return key in data
    return isinstance(data, list | tuple) and isinstance(key, int) and key < len(data)


def _problem(detail: ErrorDetails) -> Problem:
    path, kind, value = detail["loc"], detail["type"], detail["input"]
    if kind == "extra_forbidden":
        holder = schema.type_at(path[:-1])
        remedy = suggestion(str(path[-1]), schema.keys_of(holder)) if schema.is_group(holder) else "Remove it."
        if value is None and not remedy.startswith("Did"):
            remedy = f"If it is the rest of a text that has a comma, put that text in quotes. {remedy}"
        return Problem(path, f"{quoted(path[-1])} is not a key of {dotted(path[:-1]) or 'a study'}. {remedy}")
    if kind == "missing":
        return Problem(path, f"{dotted(path[:-1])} lacks {quoted(path[-1])}. Add it.")
    if kind in ("value_error", "assertion_error"):
        message = str(detail.get("ctx", {}).get("error", detail["msg"]))
    elif kind == "literal_error":
        choices = typing.get_args(schema.type_at(path)) or re.findall("'([^']*)'", detail["msg"])
        message = f"{_shown(value)} is not allowed. Use one of: {', '.join(map(str, choices))}."
    elif wanted := _WANTED.get(kind.split("_")[0]):
        message = f"{wanted} is needed here, but there is {_shown(value)}. Correct it, or remove the key."
    else:
        message = f"{_shown(value)} is not allowed. {detail['msg'].replace('Input should', 'It must')}."
    return Problem(path, f"{dotted(path)}: {message}", brief=message)


def _shown(value: object) -> str:
    if isinstance(value, Mapping):
        return "a group of keys"
    return "a list" if isinstance(value, list | tuple) else "no value" if value is None else quoted(value)
