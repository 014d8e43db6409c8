"""The table of a circuit that is too large for its events' own order: plan it, and race other orders."""

import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from silforge.engine.circuit import Circuit
from silforge.engine.extraction import dumped_table, outputs_of
from silforge.engine.isolation import in_thread, race_in_child
from silforge.engine.limits import Limits
from silforge.engine.ordering import candidate_orders
from silforge.engine.plan import make_plan
from silforge.engine.table import NodeTable
from silforge.engine.worker import Job, race

_NODES_IN_PROCESS = 1_500_000
_SECONDS_IN_PROCESS = 5.0


def searched_table(circuit: Circuit, roots: Sequence[int], limits: Limits, deadline: float) -> NodeTable | None:
    """The table, or None if every order passes the limit on nodes."""
    plan = make_plan(circuit, roots)
    with tempfile.TemporaryDirectory(prefix="silforge-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "diagram")
        job = Job(plan.nodes, outputs_of(plan), candidate_orders(plan), limits.nodes, limits.kept_nodes, str(path))
        order = _in_process(job, deadline)
        if order is None:
            path = Path(folder, "large-diagram")
            order = _in_child(job._replace(path=str(path)), deadline)
        return None if order is None else dumped_table(path, plan, order)


def _in_process(job: Job, deadline: float) -> list[int] | None:
    """The winning order of a race that stays small."""
    job = job._replace(most_made=min(job.most_made, _NODES_IN_PROCESS), orders=list(job.orders))
    deadline = min(deadline, time.monotonic() + _SECONDS_IN_PROCESS)
    while job.orders:
        try:
            outcome = in_thread(partial(race, job), deadline)
        except TimeoutError:
            break
        order = job.orders.pop(outcome.order)
        if outcome.finished:
            return order
        if outcome.made > job.most_made // 8:  # steady growth: the logic is large, not just this order bad
            break
    return None


def _in_child(job: Job, deadline: float) -> list[int] | None:
    """The winning order, leaving out in turn each one that passes a limit."""
    while job.orders:
        outcome = race_in_child(job, deadline)
        order = job.orders.pop(outcome.order)
        if outcome.finished:
            return order
    return None
