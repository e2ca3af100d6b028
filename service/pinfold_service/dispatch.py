"""Hand jobs to the workers, by the task's name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fastapi import HTTPException
from kombu import Connection
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from pinfold.broker import QUEUE, RUN_JOB, celery_app
from pinfold.settings import Settings
from pinfold.store import jobs
from pinfold.store.database import Database
from pinfold.store.records import Job

REDIS_AWAY = (OperationalError, RedisError, OSError)


class Dispatcher:
    def __init__(self, settings: Settings, db: Database) -> None:
        self._db = db
        self._celery = celery_app(settings)
        self._redis = Redis.from_url(
            settings.redis_url.get_secret_value(), socket_timeout=2, socket_connect_timeout=2
        )

    def submit(
        self,
        network: str,
        revision: int,
        kind: str,
        options: Mapping[str, Any],
        upload: bytes | None = None,
    ) -> Job:
        """Store a job and send it, or do neither."""
        job = jobs.create(self._db, network, revision, kind, options, upload)
        try:
            self.send(job.id)
        except REDIS_AWAY:
            if jobs.withdraw(self._db, job.id):
                raise HTTPException(503, "Redis does not answer; try again shortly") from None
        return job

    def send(self, job: str) -> None:
        with self._connection() as connection:
            self._celery.send_task(RUN_JOB, [job], connection=connection)

    def waiting(self) -> int:
        """How many messages no worker has taken yet."""
        return self._redis.llen(QUEUE)

    def redis_answers(self) -> bool:
        try:
            return self._redis.ping()
        except REDIS_AWAY:
            return False

    def worker_answers(self) -> bool:
        try:
            with self._connection() as connection:
                return bool(self._celery.control.ping(timeout=2, limit=1, connection=connection))
        except REDIS_AWAY:
            return False

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        """A fresh one that fails at once. Celery's pooled ones wait for Redis to come back."""
        options = {"max_retries": 0, "socket_timeout": 5}
        with self._celery.connection_for_write(transport_options=options) as connection:
            yield connection
