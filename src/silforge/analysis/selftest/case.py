"""One expected figure beside the one obtained."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result, Target
from silforge.study.building import build_study
from silforge.study.document import Document

Provenance = Literal["printed", "second-hand", "computed", "recalled"]
Obtained = float | int | str | None

STATUSES: dict[Provenance, str] = {
    "printed": "stands in the source",
    "second-hand": "published, but read in a transcription",
    "computed": "worked out apart from silforge, from the source's inputs or equations",
    "recalled": "not checked against any text; the table ships as an example",
}


@dataclass(frozen=True)
class PublishedCase:
    """`expected` is text, so that it keeps the digits with which it was published."""

    name: str
    expected: str
    obtained: Obtained
    source: str
    status: Provenance

    @property
    def matches(self) -> bool:
        """A figure must round to the expected one, at its last digit. A level or a word must be the same."""
        if not isinstance(self.obtained, float):
            return str(self.obtained) == self.expected
        half_digit = 0.5 * 10.0 ** int(Decimal(self.expected).as_tuple().exponent)
        return abs(self.obtained - float(self.expected)) <= half_digit * (1 + 1e-9)


@dataclass(frozen=True)
class Source:
    """Makes the cases of one source and status."""

    citation: str
    status: Provenance

    def case(self, name: str, expected: str, obtained: Obtained) -> PublishedCase:
        """One case."""
        return PublishedCase(name, expected, obtained, self.citation, self.status)

    def row(
        self, name: str, labels: Sequence[object], expected: str, obtained: Sequence[Obtained]
    ) -> Iterator[PublishedCase]:
        """A case for each label, which fills the {} of the name. The expected figures are parted by spaces."""
        for label, figure, value in zip(labels, expected.split(), obtained, strict=True):
            yield self.case(name.format(label), figure, value)


def analysed(**sections: Any) -> Result:
    """The result of a study, by the same way that a user's study takes."""
    return analyse(build_study(Document({"format": 1, **sections})))


def target_of(result: Result, function: str) -> Target:
    """A function's target."""
    return result.functions[function].target or Target("undetermined")
