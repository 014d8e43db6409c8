"""Errors in a company's list of typical figures."""

import typing
from collections.abc import Iterator

from silforge.study import schema
from silforge.study.errors import Problem, quoted, suggestion
from silforge.study.sections.model import KINDS, Study


def check_typical(study: Study) -> Iterator[Problem]:
    """Each is for a cause or for a layer, is of a kind that those have, and gives the high end of its range."""
    for name, each in study.typical.items():
        path = ("typical", name)
        if (each.frequency is None) == (each.pfd is None):
            yield Problem(
                path, f"typical figure {name} needs a frequency, for a cause, or a pfd, for a layer. Give one."
            )
            continue
        key, other = ("frequency", "pfd") if each.pfd is None else ("pfd", "frequency")
        if getattr(each, f"lowest_{other}") is not None:
            yield Problem((*path, f"lowest_{other}"), f"typical figure {name} has a {key}. Write lowest_{key}.")
        if (getattr(each, f"lowest_{key}") or 0.0) > getattr(each, key):
            message = f"the lowest_{key} of {name} is above its {key}, which is the high end. Swap them."
            yield Problem((*path, f"lowest_{key}"), message)
        kinds = KINDS if key == "pfd" else typing.get_args(schema.type_at(("hazards", "", "causes", "", "kind")))
        if each.kind is not None and each.kind not in kinds:
            message = f"{quoted(each.kind)} is no kind of {'layer' if key == 'pfd' else 'cause'}."
            yield Problem((*path, "kind"), f"{message} {suggestion(each.kind, kinds)}")
