"""Who solves the blocks of gains: this process's cores, unless a worker arranges otherwise."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context

from pinfold.dynamics.gains.blocks import Block, GainSolver
from pinfold.dynamics.gains.totals import Gains, from_blocks
from pinfold.support import progress
from pinfold.support.deadline import Deadline

# Returns the blocks that were solved in time, by number.
Scheduler = Callable[[GainSolver, Deadline], dict[int, Block]]

STAGE = "solving gains"
MOST_THREADS = 8  # each holds several dense blocks


class _AbandonedError(Exception):
    """The block is no longer wanted."""


def solve_block(solver: GainSolver, number: int, abandoned: Callable[[], bool]) -> Block | None:
    """The block, unless it is abandoned on the way."""

    outside = copy_context()  # so that `abandoned` can report progress of its own

    def listen(_stage: str, _done: float) -> None:
        if outside.run(abandoned):
            raise _AbandonedError

    with suppress(_AbandonedError), progress.reporting_to(listen):
        listen(STAGE, 0)
        return solver.block(number)
    return None


def in_threads(solver: GainSolver, deadline: Deadline) -> dict[int, Block]:
    """SciPy's products and solves release the interpreter's lock, so threads use the cores."""
    count, over = len(solver.blocks), threading.Event()
    if not count or deadline.passed(STAGE):
        return {}
    solver.prepare()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        futures = [pool.submit(solve_block, solver, k, over.is_set) for k in range(count)]
        try:
            while (left := wait(futures, min(deadline.left, 0.5)).not_done) and deadline.left:
                progress.report(STAGE, 1 - len(left) / count)
        finally:
            over.set()
    return {k: block for k, future in enumerate(futures) if (block := future.result())}


_scheduler: ContextVar[Scheduler] = ContextVar("scheduler", default=in_threads)


@contextmanager
def scheduled_by(scheduler: Scheduler) -> Iterator[None]:
    token = _scheduler.set(scheduler)
    try:
        yield
    finally:
        _scheduler.reset(token)


def all_gains(solver: GainSolver, deadline: Deadline) -> Gains:
    return from_blocks(solver, _scheduler.get()(solver, deadline))
