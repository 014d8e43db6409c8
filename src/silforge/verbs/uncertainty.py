"""`silforge.simulate`."""

from collections.abc import Callable

from silforge.analysis.results.study import Result
from silforge.analysis.results.uncertainty import Uncertainty
from silforge.analysis.uncertainty import monte_carlo
from silforge.study import units
from silforge.study.distributions import DEFAULT_CONFIDENCE
from silforge.study.errors import refusal
from silforge.study.sections.model import Study
from silforge.verbs.arguments import result_of, whole_number


def simulate(
    study: Study | Result,
    samples: int = monte_carlo.DEFAULT_SAMPLES,
    seed: int = 1,
    confidence: float | str = DEFAULT_CONFIDENCE,
    progress: Callable[[float], None] | None = None,
) -> Uncertainty:
    """Sample a study's distributions, and give each target at a confidence, as `silforge uncertainty` does.

    `confidence` is written like 0.9 or "90%". `progress` is told from time to time what share is done.
    """
    samples, seed = whole_number("samples", samples), whole_number("seed", seed)
    try:
        share = units.PROBABILITY.parse(confidence)[0]
    except ValueError as error:
        raise refusal("confidence", str(error)) from None
    return monte_carlo.simulate(result_of(study), samples, seed, share, progress or (lambda done: None))
