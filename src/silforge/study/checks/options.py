"""Errors in the options that could be bought."""

from collections.abc import Iterator

from silforge.study.changes import edits_of
from silforge.study.errors import Problem, quoted, suggestion
from silforge.study.sections.model import Study

MAX_OPTIONS = 1000


def check_options(study: Study) -> Iterator[Problem]:
    """Each option has a cost, changes something, and names only what exists."""
    if len(study.options) > MAX_OPTIONS:
        yield Problem(("options",), f"the limit is {MAX_OPTIONS:,} options. Split the study.")
        return
    for name, option in study.options.items():
        path = ("options", name)
        if not (option.set or option.add or option.remove):
            yield Problem(path, f"option {name} changes nothing. Say what it does, as in set: {{XV.vote: 1oo2}}.")
        if (option.capital, option.yearly_cost, option.yearly_saving) == (None, None, None):
            yield Problem(path, f"option {name} has no cost. Give capital or yearly_cost; 0 if it is free.")
        others = [other for other in study.options if other != name] if option.excludes else []
        for other in (other for other in option.excludes if other not in others):
            message = f"option {name} excludes {quoted(other)}, which is no other option. {suggestion(other, others)}"
            yield Problem((*path, "excludes"), message)
        yield from edits_of(study, name)[1]
