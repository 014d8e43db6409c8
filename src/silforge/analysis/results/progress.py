"""How far long work has come. Nothing is reported unless the caller asks, with `reporting`."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

Piece = TypeVar("Piece")


@dataclass(eq=False)
class Stage:
    """One loop: what it does, and how many of its items are done. `total` is None where it is not known."""

    label: str
    total: int | None
    done: int = 0


@dataclass(frozen=True)
class _Listener:
    report: Callable[[tuple[Stage, ...]], None]
    finish: Callable[[], None]
    stages: list[Stage] = field(default_factory=list)


_LISTENER: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting(report: Callable[[tuple[Stage, ...]], None], finish: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Within this, in this thread, `report` gets the loops under way before each step, the outermost first.

    It may raise to stop the work. `finish` is called whenever no loop is left, however the last one ended.
    """
    token = _LISTENER.set(_Listener(report, finish))
    try:
        yield
    finally:
        _LISTENER.reset(token)
        finish()


@contextmanager
def _under_way(stage: Stage) -> Iterator[Callable[[int], None]]:
    listener = _LISTENER.get() or _Listener(lambda stages: None, lambda: None)

    def reached(done: int) -> None:
        stage.done = done
        listener.report(tuple(listener.stages))

    listener.stages.append(stage)
    try:
        yield reached
    finally:
        listener.stages.remove(stage)
        if not listener.stages:
            listener.finish()


def steps(items: Iterable[Piece], label: str, total: int | None = None) -> Iterator[Piece]:
    """The items of a loop that can take long."""
    with _under_way(Stage(label, len(items) if total is None and isinstance(items, Sized) else total)) as reached:
        for done, item in enumerate(items):
            reached(done)
            yield item


@contextmanager
def in_hundredths(label: str) -> Iterator[Callable[[float], None]]:
    """For work that knows what share of it is done, and says so to what this gives."""
    with _under_way(Stage(label, 100)) as reached:
        yield lambda share: reached(min(int(100 * share), 99))
