"""The worker's one task: run the job with this id, and see that it ends."""

import logging
from contextlib import suppress
from functools import cache

from pinfold.broker import RUN_JOB, celery_app
from pinfold.errors import InputError
from pinfold.settings import Settings
from pinfold.store import jobs, schema
from pinfold.store.database import UNAVAILABLE, Database
from pinfold.store.jobs import Attempt, SupersededError
from pinfold.store.records import ConflictError, NotFoundError
from pinfold_workers.heartbeat import heartbeat
from pinfold_workers.work import compute, store_network

log = logging.getLogger(__name__)

settings = Settings()
app = celery_app(settings)


@cache
def database() -> Database:
    """Opened at the first job, as a connection must not cross the fork into a child."""
    db = Database(settings)
    schema.prepare(db)
    return db


@app.task(name=RUN_JOB)
def run_job(job: str) -> None:
    """Safe to run twice. If Neo4j is away, the service's sweeper queues the job again."""
    db = database()
    if attempt := jobs.claim(db, job):
        log.info("job %s: %s, attempt %d", job, attempt.job.kind, attempt.job.attempts)
        with suppress(SupersededError):
            _run(db, attempt)


def _run(db: Database, attempt: Attempt) -> None:
    work = store_network if attempt.job.kind == "import" else compute
    try:
        with heartbeat(db, attempt):
            work(db, attempt)
    except (SupersededError, *UNAVAILABLE):
        raise
    except (InputError, NotFoundError, ConflictError) as error:
        jobs.end(db, attempt, "failed", str(error))
    except Exception as error:
        log.exception("job %s failed", attempt.job.id)
        cause = f"Pinfold failed with {type(error).__name__}; the worker's log has the details"
        jobs.end(db, attempt, "failed", cause)
