"""The criteria that obstacles leave open, whatever their figures come to."""

from collections.abc import Iterable

from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.results.study import Obstacle
from silforge.study.sections.model import Study


def doubts_on(criterion: Criterion, study: Study, obstacles: Iterable[Obstacle]) -> list[Obstacle]:
    """The obstacles for which a criterion that holds is not determined."""

    def counts(hazard: str) -> bool:
        if criterion.hazard is not None:
            return hazard == criterion.hazard
        return hazard in study.hazards and criterion.dimension in study.hazards[hazard].consequences

    return [obstacle for obstacle in obstacles if any(map(counts, obstacle.hazards))]
