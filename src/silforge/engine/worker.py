"""Gates to decision diagrams in oxidd.

This file is also run as a script, as the child process of a large build. So that the child starts quickly, it
imports nothing of silforge.
"""

import marshal
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction, BCDDManager

os.environ.setdefault("OXIDD_STACK_SIZE", str(64 << 20))  # it would reserve 1 GiB for each manager

STACK_BYTES = 128 << 20
_FIRST_TURN = 5_000  # nodes that an order may make before the next one is started

Nodes = Sequence[tuple[str, int, tuple[int, ...]]]


class Job(NamedTuple):
    nodes: Nodes
    outputs: list[int]
    orders: list[list[int]]
    most_made: int
    """The limit on nodes made on the way, by all orders together."""
    most_kept: int
    """The limit on nodes in the result."""
    path: str
    """Where the result goes, in a folder of its own that the child removes if it is orphaned."""


class RaceResult(NamedTuple):
    """How a race ended: the order that finished or passed a limit, and how many nodes it had made before."""

    finished: bool
    order: int
    made: int


def apply_gates(
    manager: BCDDManager, nodes: Nodes, levels: Mapping[int, int] | range, functions: list[BCDDFunction]
) -> Iterator[None]:
    """Fill `functions` with the function of each reference, pausing after every operation that may be costly."""
    false, true = manager.false(), manager.true()
    functions += [false, true]
    for kind, number, inputs in nodes[1:]:
        operands = [functions[ref] for ref in inputs]
        operands.sort(key=lambda operand: operand.node_level() or 0, reverse=True)  # building upwards copies least
        if kind == "event":
            result = manager.var(levels[number])
        elif kind == "module":
            result = operands[0] if operands[0] in (false, true) else manager.var(levels[number])
        elif kind == "atleast":
            reached = [true] + [false] * number
            for done, operand in enumerate(operands, 1):
                for count in range(min(done, number), max(number - (len(operands) - done), 1) - 1, -1):
                    reached[count] = operand.ite(reached[count - 1], reached[count])
                    yield
            result = reached[number]
        else:
            result = operands[0]
            for operand in operands[1:]:
                result = result & operand if kind == "and" else result | operand if kind == "or" else result ^ operand
                yield
        functions += [result, ~result]


def race(job: Job, stopped: Callable[[], bool]) -> RaceResult:
    """Build the outputs in all orders by turns, and write those of the first to finish to a DDDMP file.

    Turns are measured in nodes, not in time, so that the same order wins on every run and on every machine.
    The orders have separate ranges of one manager's variables.
    """
    # oxidd collects garbage by itself when nearly full, and a cache much smaller than the diagram takes hours.
    manager = BCDDManager(job.most_made * 9 // 8 + 1000, min(max(job.most_made // 3, 1 << 10), 1 << 22), 1)
    functions: list[list[BCDDFunction]] = [[] for _ in job.orders]
    runners = [
        apply_gates(manager, job.nodes, dict(zip(order, manager.add_vars(len(order)), strict=True)), own)
        for order, own in zip(job.orders, functions, strict=True)
    ]
    stride = 1 + manager.num_vars() // 4000  # counting the nodes takes a step for each variable
    made, steps = [0] * len(runners), [0] * len(runners)
    while True:
        leader = steps.index(max(steps))
        costs = [count / _lead(count) if order == leader else count for order, count in enumerate(made)]
        turn = costs.index(min(costs))
        others = sum(made) - made[turn]
        until = max(made[turn] * 9 // 8, _FIRST_TURN)
        try:
            for _ in runners[turn]:
                steps[turn] += 1
                if steps[turn] % stride:
                    continue
                total = manager.num_inner_nodes()
                if total > job.most_made or manager.gc_count() or stopped():
                    return RaceResult(False, turn, made[turn])
                made[turn] = total - others
                if made[turn] > until:
                    break
            else:
                outputs = [functions[turn][ref] for ref in job.outputs]
                if made[turn] > job.most_kept and max(output.node_count() for output in outputs) > job.most_kept:
                    return RaceResult(False, turn, made[turn])
                manager.export_dddmp(job.path, outputs, ascii=True)
                return RaceResult(True, turn, made[turn])
        except MemoryError:
            return RaceResult(False, turn, made[turn])


def _lead(made: int) -> float:
    """How many times the nodes of another order the one that has got furthest may make. Trust in it grows."""
    return min(max(made / 500_000, 2), 8)


def _serve() -> None:
    """Run the race that standard input describes, and end at once if the parent ends, which closes that input."""
    job = Job(*marshal.load(sys.stdin.buffer))

    def run() -> None:
        try:
            sys.stdout.buffer.write(marshal.dumps(tuple(race(job, lambda: False))))
            sys.stdout.buffer.flush()
            os._exit(0)
        finally:
            os._exit(1)

    threading.stack_size(STACK_BYTES)
    threading.Thread(target=run, daemon=True).start()
    sys.stdin.buffer.read()
    shutil.rmtree(Path(job.path).parent, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    _serve()
