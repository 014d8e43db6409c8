"""Layers that are held against the typical figures."""

from collections.abc import Iterator
from functools import cache, partial

from silforge.analysis.findings.lopa import LAYER_PFD
from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.results.study import Result
from silforge.methods.printing import figure
from silforge.methods.sil import within
from silforge.study.typical import best_pfd

RULES = Rules()


@RULES.add("better-than-typical", "note")
def better_than_typical(result: Result) -> Iterator[Raised]:
    """A layer claims a lower PFD than the best typical figure for its kind, and has no source of its own. A layer that
    already has the warning `bpcs-credit` does not get this note.
    """
    study, best_of = result.study, cache(partial(best_pfd, result.study))
    for name in result.structure.hazards_of:
        part = study.part(name)
        if part.kind and part.pfd is not None and not part.source:
            best = best_of(part.kind)
            warned = part.kind == "bpcs" and not within(LAYER_PFD, part.pfd)
            if best is not None and not within(best, part.pfd) and not warned:
                typical = f"the best typical figure for the kind {part.kind}, {figure(best)}"
                yield Raised(
                    study.path_of(name),
                    f"{name} claims a PFD of {figure(part.pfd)}, which is better than {typical}.",
                    "Give its source, or take a figure from silforge lookup typical.",
                    f"A layer with no source claims a better PFD than {typical}.",
                )
