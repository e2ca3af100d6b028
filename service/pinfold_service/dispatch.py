"""Hand jobs to the workers, by the task's name."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress

from fastapi import HTTPException
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from pinfold.server.broker import QUEUE, REDIS_AWAY, RUN_JOB, celery_app, prompt_connection
from pinfold.server.records import Job
from pinfold.server.settings import Settings
from pinfold.server.store import submissions
from pinfold.server.store.database import Database
from pinfold.server.store.submissions import Submission

log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, settings: Settings, db: Database) -> None:
        self._db = db
        self._most_queued = settings.max_queued_jobs
        self._celery = celery_app(settings)
        self._redis = Redis.from_url(
            settings.redis_url.get_secret_value(),
            socket_timeout=2,
            socket_connect_timeout=2,
            retry=Retry(NoBackoff(), 1),  # once, for a connection from before a restart
        )

    def submit(self, submission: Submission, check: Callable[[], object]) -> Job:
        """Store a job and send it. `check` may be slow, so all cheaper answers come first."""
        if job := submissions.earlier(self._db, submission):
            return job
        submissions.require_room(self._db, self._most_queued)
        if not self.redis_answers():
            raise HTTPException(503, "Redis does not answer; try again shortly")
        check()
        job = submissions.accept(self._db, submission, self._most_queued)
        log.info("job %s: %s, accepted for network %s", job.id, job.kind, job.network)
        with suppress(*REDIS_AWAY):  # it is stored, so the sweeper will send it
            self.send(job.id)
        return job

    def send(self, job: str) -> None:
        """The task has the job's id, so Celery's own log lines carry it too."""
        with prompt_connection(self._celery) as connection:
            self._celery.send_task(RUN_JOB, [job], task_id=job, connection=connection)

    def waiting(self) -> set[str]:
        """The ids of the tasks that no worker has taken yet."""
        return {json.loads(text)["headers"]["id"] for text in self._redis.lrange(QUEUE, 0, -1)}

    def redis_answers(self) -> bool:
        try:
            return self._redis.ping()
        except REDIS_AWAY:
            return False

    def worker_answers(self) -> bool:
        try:
            with prompt_connection(self._celery) as connection:
                return bool(self._celery.control.ping(timeout=3, limit=1, connection=connection))
        except REDIS_AWAY:
            return False
