"""Errors in waivers."""

from collections.abc import Iterator

from silforge.study.errors import Problem
from silforge.study.sections.model import Study


def check_waivers(study: Study) -> Iterator[Problem]:
    """A waiver says why."""
    for index, waiver in enumerate(study.waivers):
        if not waiver.justification.strip():
            yield Problem(("waivers", index, "justification"), "a waiver needs a justification. Write down the reason.")
