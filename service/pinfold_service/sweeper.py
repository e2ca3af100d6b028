"""Mend what a stopped worker or an emptied Redis leaves behind. Celery mends neither."""

import logging
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from pinfold.server.broker import REDIS_AWAY
from pinfold.server.store import attempts, graphs, jobs
from pinfold.server.store.attempts import Pulse
from pinfold.server.store.database import UNAVAILABLE, Database
from pinfold_service.dispatch import Dispatcher

log = logging.getLogger(__name__)

T = TypeVar("T", bound=Hashable)

INTERVAL = 1  # seconds between sweeps
SILENCE = 15  # sweeps without a heartbeat, after which a worker counts as lost
MISSING = 2  # sweeps without a message, after which a queued job is sent again


class Streaks(Generic[T]):
    """Finds what several sweeps in a row have seen.

    Sweeps are counted and not seconds, so neither an outage of Neo4j nor a sleeping laptop
    makes a living worker look lost.
    """

    def __init__(self, length: int) -> None:
        self._length = length
        self._seen: Counter[T] = Counter()

    def completed_by(self, look: Callable[[], Iterable[T]]) -> list[T]:
        before, self._seen = self._seen, Counter()  # a look that fails ends all streaks
        self._seen = Counter({item: (before[item] + 1) % self._length for item in look()})
        return [item for item, streak in self._seen.items() if not streak]


@contextmanager
def sweeping(db: Database, dispatcher: Dispatcher) -> Iterator[None]:
    over = threading.Event()
    silent, unsent = Streaks[Pulse](SILENCE), Streaks[str](MISSING)

    def give_up_silent_attempts() -> None:
        for pulse in silent.completed_by(lambda: attempts.pulses(db)):
            log.warning("job %s: its worker has fallen silent", pulse.job)
            attempts.give_up(db, pulse)

    def without_message() -> list[str]:
        waiting = dispatcher.waiting()
        return [job for job in jobs.queued(db) if job not in waiting]

    def resend_lost_jobs() -> None:
        for job in unsent.completed_by(without_message):
            log.info("job %s: sent again", job)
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

    # Apart, so that a part that is down, or a large graph to drop, holds up no other.
    for sweep in (give_up_silent_attempts, resend_lost_jobs, drop_leftovers):
        threading.Thread(target=repeat, args=[sweep], daemon=True).start()
    try:
        yield
    finally:
        over.set()
