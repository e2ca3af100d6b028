"""Who solves the blocks of gains: this process's cores, unless a worker arranges otherwise."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar

from pinfold.deadline import Deadline
from pinfold.gains import Block, Gains, GainSolver

# Returns the blocks that were solved in time, by number.
Scheduler = Callable[[GainSolver, Deadline], dict[int, Block]]

MOST_THREADS = 8  # each holds several dense blocks


def in_threads(solver: GainSolver, deadline: Deadline) -> dict[int, Block]:
    """SciPy's products and solves release the interpreter's lock, so threads use the cores."""
    threads = min(os.cpu_count() or 1, MOST_THREADS)
    waiting = list(reversed(range(len(solver.blocks))))
    running: dict[Future[Block], int] = {}
    solved: dict[int, Block] = {}
    with ThreadPoolExecutor(threads) as pool:
        while waiting or running:
            if deadline.passed(f"solving gains, block {len(solved)} of {len(solver.blocks)}"):
                waiting.clear()
            # The first block runs alone, as it also prepares what the others share.
            while waiting and len(running) < (threads if solved else 1):
                running[pool.submit(solver.block, waiting[-1])] = waiting[-1]
                waiting.pop()
            for done in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                solved[running.pop(done)] = done.result()
    return solved


_scheduler: ContextVar[Scheduler] = ContextVar("scheduler", default=in_threads)


@contextmanager
def scheduled_by(scheduler: Scheduler) -> Iterator[None]:
    token = _scheduler.set(scheduler)
    try:
        yield
    finally:
        _scheduler.reset(token)


def all_gains(solver: GainSolver, deadline: Deadline) -> Gains:
    return solver.assemble(_scheduler.get()(solver, deadline))
