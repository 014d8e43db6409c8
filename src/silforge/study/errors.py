"""What is wrong with an input, where it is, and what to do about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

KeyPath = tuple[str | int, ...]
"""The keys that lead to a value in a study, such as ("subsystems", "PT", "pfd")."""

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MOST_CHOICES = 12
_MOST_COMPARED = 3000


@dataclass(frozen=True)
class Problem:
    """One error. The message says what is wrong and what to do; the place is `file:line` or `file:Sheet!B7`."""

    path: KeyPath
    message: str
    place: str = ""
    brief: str = field(default="", compare=False)
    """The message without the path, if it starts with one, for a page that shows it beside the value."""

    def __str__(self) -> str:
        place = self.place or dotted(self.path)
        return plain(
            f"{place}: {self.message}" if place and not self.message.startswith(f"{place}: ") else self.message
        )


class StudyError(ValueError):
    """Bad input. `problems` holds every error that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(place: str, message: str) -> StudyError:
    """The error for one problem whose place is known."""
    return StudyError([Problem((), message, place)])


def dotted(path: KeyPath) -> str:
    """A path as text: subsystems.PT.pfd."""
    return ".".join(map(str, path))


def plain(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal would obey."""
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "?", text)


def quoted(value: object) -> str:
    """A user's value in quotes, cut short where it is long."""
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for a misspelt word: the nearest known one, or else the choices."""
    import difflib

    choices = list(known)
    by_lower = {choice.lower(): choice for choice in choices}
    typed = word.lower()[:80]
    nearest = [typed] if typed in by_lower else []
    if not nearest and len(choices) <= _MOST_COMPARED:
        letters = sorted(typed)
        swapped = [choice for choice in by_lower if len(choice) == len(typed) and sorted(choice) == letters]
        nearest = swapped or difflib.get_close_matches(typed, by_lower, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean {quoted(by_lower[nearest[0]])}?"
    if not choices:
        return "Define it first."
    more = ", ..." if len(choices) > _MOST_CHOICES else ""
    return f"Use one of: {', '.join(choices[:_MOST_CHOICES])}{more}."
