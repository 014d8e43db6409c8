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


def steps(items: Iterable[Piece], label: str, total: int | None = None) -> Iterator[Piece]:
    """The items of a loop that can take long."""
    if (listener := _LISTENER.get()) is None:
        yield from items
        return
    stage = Stage(label, len(items) if total is None and isinstance(items, Sized) else total)
    listener.stages.append(stage)
    try:
        for item in items:
            listener.report(tuple(listener.stages))
            yield item
            stage.done += 1
    finally:
        listener.stages.remove(stage)
        if not listener.stages:
            listener.finish()
