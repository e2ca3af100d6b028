"""Mend what a stopped worker or an emptied Redis leaves behind.

Redis would hand on a dead worker's job only after its visibility timeout, an hour.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pinfold.store import graphs, jobs
from pinfold.store.database import UNAVAILABLE, Database
from pinfold_service.dispatch import REDIS_AWAY, Dispatcher

log = logging.getLogger(__name__)

INTERVAL = 2
SILENCE = 20  # seconds without a heartbeat, after which a worker counts as lost
OVERDUE = 5  # seconds after which a queued job that is not in the queue counts as lost


@contextmanager
def sweeping(db: Database, dispatcher: Dispatcher) -> Iterator[None]:
    over = threading.Event()

    def resend_lost_jobs() -> None:
        lost = jobs.requeue_silent(db, SILENCE)
        if not dispatcher.waiting():
            lost += jobs.overdue(db, OVERDUE)
        for job in lost:
            dispatcher.send(job)

    def drop_leftovers() -> None:
        graphs.condemn_abandoned(db)
        graphs.drop_dead(db)

    def repeat(sweep: Callable[[], None]) -> None:
        while not over.wait(INTERVAL):
            try:
                sweep()
            except (*UNAVAILABLE, *REDIS_AWAY) as error:
                log.warning("cannot sweep while a part is down: %s", type(error).__name__)
            except Exception:
                log.exception("a sweep failed")

    # Apart, because dropping a large graph takes a while.
    for sweep in (resend_lost_jobs, drop_leftovers):
        threading.Thread(target=repeat, args=[sweep], daemon=True).start()
    try:
        yield
    finally:
        over.set()
