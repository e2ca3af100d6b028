"""Blocks of gains, shared among the workers through Neo4j and kept for later plans.

They lie on a shelf, which is a named set of arrays in the store. The job sends a task for each
missing block, and then works through them itself. So it never waits for a free worker, and a block
that another worker lost is simply one that it still has to do.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from pinfold.dynamics.control import Control
from pinfold.dynamics.gains.blocks import Block, GainSolver
from pinfold.dynamics.gains.driven import Driven
from pinfold.dynamics.gains.scheduling import STAGE, solve_block
from pinfold.dynamics.system import system_of
from pinfold.results.pins import Leader, Pin
from pinfold.server.records import Job
from pinfold.server.store import jobs, kept, networks
from pinfold.server.store.database import Database
from pinfold.server.store.kept import Arrays, Shelf
from pinfold.support import progress
from pinfold.support.deadline import Deadline
from pinfold_workers.loading import load

log = logging.getLogger(__name__)

TURN = 15  # seconds; Celery pauses between tasks, so short blocks share one
PINS = -1  # the item of a shelf that says which nodes are pinned
PINNED = "pinned gains "  # only the latest of these shelves is kept, as pins vary without end

_latest: dict[str, GainSolver] = {}


@dataclass(frozen=True)
class SharedBlocks:
    """The `Scheduler` of a job. `send` asks the workers for so many blocks of a shelf."""

    db: Database
    job: Job
    send: Callable[[str, str, int], None]

    def __call__(self, solver: GainSolver, deadline: Deadline) -> dict[int, Block]:
        numbers, name = range(len(solver.blocks)), _shelf_name(solver)
        if not numbers:
            return {}
        shelf = Shelf(self.db, self.job.graph, name)
        if solver.driven.control.pins:
            kept.clear(self.db, self.job.graph, PINNED, but=[name])
        shelf.release()
        shelf.put(PINS, {"pinned": solver.driven.control.pinned})
        done = shelf.done()
        self.send(self.job.id, name, len(set(numbers) - done) - 1)

        own: dict[int, Block] = {}

        def solve(number: int) -> None:
            def needless() -> bool:
                done.update(shelf.done())
                progress.report(STAGE, len(done - {PINS}) / len(numbers))
                return number in done or not deadline.left

            if block := _solve_and_keep(solver, shelf, number, needless, self.job):
                own[number] = block

        for number in numbers:
            if number not in done and deadline.left and shelf.take(number):
                solve(number)
        for number in numbers:
            if number not in done and number not in own and deadline.left:
                solve(number)
        stored = {number: shelf.get(number) for number in numbers if number not in own}
        return own | {number: _unpacked(arrays) for number, arrays in stored.items() if arrays}


def help_with(db: Database, job_id: str, name: str) -> None:
    """Solve the next free block for a job, and further ones until this task's turn is over."""

    def over() -> bool:
        return jobs.get(db, job_id).status != "running"

    job, turn = jobs.get(db, job_id), Deadline(TURN)
    shelf = Shelf(db, job.graph, name)
    if over() or not (pins := shelf.get(PINS)):
        return
    if name not in _latest:
        network = load(db, networks.as_of(db, job))
        # Gains depend on where the pins are, and not on who leads.
        pinned = tuple(Pin(node=node, leader="") for node in network.ids[pins["pinned"]])
        control = Control(network, (Leader(id="", state=0),), pinned)
        _latest.clear()
        _latest[name] = GainSolver(Driven(control, system_of(control)))
    solver = _latest[name]
    if _shelf_name(solver) != name:  # another release or processor cuts the blocks differently
        return
    for number in sorted(set(range(len(solver.blocks))) - shelf.done()):
        if not turn.left or over():
            return
        if shelf.take(number):
            _solve_and_keep(solver, shelf, number, partial(_needless, over, shelf, number), job)


def _needless(over: Callable[[], bool], shelf: Shelf, number: int) -> bool:
    return over() or number in shelf.done()


def _solve_and_keep(
    solver: GainSolver, shelf: Shelf, number: int, needless: Callable[[], bool], job: Job
) -> Block | None:
    if block := solve_block(solver, number, _now_and_then(needless)):
        matrix = block.kept
        layout = {"data": matrix.data, "indices": matrix.indices, "indptr": matrix.indptr}
        sums = {"total": block.total, "error": block.error, "cutoff": block.cutoff}
        shelf.put(number, {"shape": np.array(matrix.shape), **layout, **sums})
        log.info("job %s: solved block %d of its gains", job.id, number)
    return block


def _unpacked(arrays: Arrays) -> Block:
    matrix = csr_array((arrays["data"], arrays["indices"], arrays["indptr"]), (*arrays["shape"],))
    return Block(matrix, arrays["total"], arrays["error"], arrays["cutoff"])


def _shelf_name(solver: GainSolver) -> str:
    return (PINNED if solver.driven.control.pins else "gains ") + solver.key


def _now_and_then(ask: Callable[[], bool], seconds: float = 0.5) -> Callable[[], bool]:
    """The solver asks at every step, which is too often for the database."""
    next_time = 0.0

    def asked() -> bool:
        nonlocal next_time
        if time.monotonic() < next_time:
            return False
        next_time = time.monotonic() + seconds
        return ask()

    return asked
