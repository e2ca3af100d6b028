"""While a job runs: show that it is alive, pass on its progress, and notice a cancellation."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pinfold import progress
from pinfold.store import jobs
from pinfold.store.database import UNAVAILABLE, Database
from pinfold.store.jobs import Attempt, SupersededError

INTERVAL = 0.5


@contextmanager
def heartbeat(db: Database, attempt: Attempt) -> Iterator[None]:
    """Celery cannot stop a running task, so the work is stopped at its next report instead."""
    over, superseded = threading.Event(), threading.Event()
    latest: tuple[str | None, float] = (None, 0.0)

    def listen(stage: str, done: float) -> None:
        nonlocal latest
        if superseded.is_set():
            raise SupersededError
        latest = (stage, done)

    def beat() -> None:
        while not over.wait(INTERVAL):
            with suppress(*UNAVAILABLE):
                if not jobs.beat(db, attempt, *latest):
                    superseded.set()
                    return

    threading.Thread(target=beat, daemon=True).start()
    try:
        with progress.reporting_to(listen):
            yield
    finally:
        over.set()
