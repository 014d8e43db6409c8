"""What a plain run must say about figures that stand for distributions."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.study.inputs import uncertain_inputs

RULES = Rules()


@RULES.add("point-estimate", "note")
def point_estimate(result: Result) -> Iterator[Raised]:
    """A plain run takes the mean of a distribution, and the upper bound of field data. That understates the mean risk
    where channels or layers that back each other up share one uncertain figure.
    """
    uncertain = uncertain_inputs(result.study)
    taken: dict[str, list[str]] = {}
    for each, distribution in uncertain:
        confidence = distribution.parameters.get("confidence")
        point = "the mean" if confidence is None else f"the {confidence * 100:.10g}% upper bound of the field data"
        taken.setdefault(point, []).append(each.label)
    if uncertain:
        uses = "; and ".join(f"{point} for {listed(labels)}" for point, labels in taken.items())
        message = f"One value stands for each uncertain figure: {uses}."
        yield Raised(uncertain[0][0].path, message, "Run silforge uncertainty to see how sure the result is.")
