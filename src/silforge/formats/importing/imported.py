"""What an import gives: a study, where each of its values came from, and what the reader should know."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

from silforge.study.errors import KeyPath, Problem, StudyError, plain
from silforge.study.sections.model import Study

if TYPE_CHECKING:
    from silforge.formats.importing.sheet.proposal import Proposal

Kind = Literal["lopa", "hazop", "open-pha", "register"]
NoteKind = Literal["to answer", "to give", "to confirm", "differs", "not used", "assumed"]

_MOST_PROBLEMS = 200


@dataclass(frozen=True)
class Note:
    """A question, a figure still to be given, a stored result that differs, something not used, or an assumption."""

    kind: NoteKind
    place: str
    message: str

    @property
    def is_question(self) -> bool:
        """Whether it stays in the study as an action."""
        return self.kind in ("to answer", "to confirm")

    def __str__(self) -> str:
        return plain(f"{self.place}: {self.kind}: {self.message}")


@dataclass(frozen=True)
class Imported:
    """A study made from a file of another kind. Its notes belong before the user's eyes."""

    kind: Kind
    data: dict[str, Any]
    """The study as a plain mapping, ready to be written as YAML or a workbook."""
    study: Study
    """The same, checked. Its `document` holds the places and the notes as text."""
    places: Mapping[KeyPath, str]
    notes: tuple[Note, ...]
    proposal: "Proposal | None" = None
    """For a LOPA or HAZOP sheet: how it was read, with every question, those about single cells too."""


@dataclass
class ImportLog:
    """Collects the notes and the errors of one import."""

    _notes: dict[tuple[NoteKind, str], dict[str, None]] = field(default_factory=dict)
    _problems: dict[Problem, None] = field(default_factory=dict)

    def note(self, kind: NoteKind, place: str, message: str) -> None:
        """Record a note. One that is repeated word for word is shown once."""
        self._notes.setdefault((kind, message), {})[place] = None

    def ask(self, place: str, text: str, *, blocking: bool = True) -> None:
        """Record a doubt that could change a figure. It becomes an action of the study."""
        self.note("to answer" if blocking else "to confirm", place, text)

    def error(self, place: str, message: str) -> None:
        """Record an error and go on, so that all are reported at once."""
        self._problems[Problem((), message, place)] = None
        if len(self._problems) >= _MOST_PROBLEMS:
            self._problems[Problem((), f"reading stopped after {_MOST_PROBLEMS} errors. Mend these first.", place)] = (
                None
            )
            self.raise_errors()

    def raise_errors(self) -> None:
        """Stop if there has been any error."""
        if self._problems:
            raise StudyError(self._problems)

    def notes(self) -> tuple[Note, ...]:
        """The notes, those that need action first."""
        notes = []
        for (kind, message), (first, *others) in self._notes.items():
            also = ", ".join(place.rpartition(":")[2] for place in others[:10])
            more = f" and {len(others) - 10} more" if len(others) > 10 else ""
            notes.append(Note(kind, first, f"{message} (Also at {also}{more}.)" if others else message))
        return tuple(sorted(notes, key=lambda note: get_args(NoteKind).index(note.kind)))
