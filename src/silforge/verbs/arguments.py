"""The arguments that the verbs share, checked as the command line checks its own."""

from collections.abc import Iterable
from numbers import Integral

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.study.errors import quoted, refusal
from silforge.study.sections.model import Study


def result_of(subject: Study | Result) -> Result:
    """A result as it is, or that of a study."""
    if isinstance(subject, Result):
        return subject
    if isinstance(subject, Study):
        return analyse(subject)
    raise TypeError(
        f"a study or its result is needed, but this is of type {type(subject).__name__}. "
        "Make a study with silforge.load(path) or silforge.build(data)."
    )


def ids(argument: str, value: str | Iterable[str] | None) -> list[str]:
    """One id or several, each once."""
    names = (
        [] if value is None else list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    )
    if not all(isinstance(name, str) for name in names):
        raise refusal(argument, f'{quoted(value)} is no id. Give one as text, or a list like ["A", "B"].')
    return list(dict.fromkeys(names))


def whole_number(argument: str, value: object, highest: int | None = None) -> int:
    """A whole number; from 1 to `highest`, where that is given. A float such as 1e5 counts."""
    if isinstance(value, bool) or not (
        isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    ):
        raise refusal(argument, f"{quoted(value)} is not a whole number. Give one, without quotes.")
    number = int(value)
    if highest is not None and not 1 <= number <= highest:
        raise refusal(argument, f"{number:,} is out of range. Take 1 to {highest:,}.")
    return number


def flag(argument: str, value: object) -> bool:
    """True or False. Text is refused, since Python takes "no" as true."""
    if value not in (True, False):
        raise refusal(argument, f"{quoted(value)} is neither True nor False. Give one of the two, without quotes.")
    return bool(value)
