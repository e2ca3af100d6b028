"""A job's life: queued, claimed by one attempt at a time, and ended exactly once.

Reads in Neo4j are read-committed, so each change of status takes the job's write lock (the
``SET`` and ``REMOVE`` of ``lock``) before it looks at the status.
"""

import gzip
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pinfold.errors import quoted
from pinfold.store.database import Cypher
from pinfold.store.records import ConflictError, Job, NotFoundError, Page, Status, new_id

MOST_ATTEMPTS = 3

_LOCKED = "MATCH (j:Job {id: $job}) SET j.lock = true REMOVE j.lock WITH j "
_OURS = "WHERE j.status = 'running' AND j.attempt = $attempt "
_DROP_UPLOAD = (
    "FOREACH (upload IN [(j {kind: 'import'})-[:TAKES]->(i) | i] | DETACH DELETE upload) "
)


@dataclass(frozen=True)
class Attempt:
    """One run of a job. Only the attempt that the job names may end it."""

    id: str
    job: Job
    options: dict[str, Any]
    upload: bytes | None


class SupersededError(Exception):
    """The job was cancelled, or handed to another attempt."""


def create(
    db: Cypher,
    network: str,
    revision: int,
    kind: str,
    options: Mapping[str, Any],
    upload: bytes | None = None,
) -> Job:
    brief = {name: value for name, value in options.items() if not isinstance(value, Mapping)}
    (row,) = db(
        """CREATE (j:Job {status: 'queued', progress: 0.0, attempts: 0, created: datetime(),
            sent: datetime()})-[:TAKES]->(:Input {options: $options, upload: $upload})
        SET j += $job RETURN properties(j) AS j""",
        job={
            "id": new_id(),
            "network": network,
            "revision": revision,
            "kind": kind,
            "options": json.dumps(brief),
        },
        options=json.dumps(options),
        upload=None if upload is None else gzip.compress(upload, compresslevel=1),
    )
    return Job(**row["j"])


def withdraw(db: Cypher, job: str) -> bool:
    """Take back a job that could not be sent, unless a worker has it after all."""
    query = "WHERE j.status = 'queued' MATCH (j)-[:TAKES]->(i) DETACH DELETE j, i RETURN 1"
    return bool(db(_LOCKED + query, job=job))


def get(db: Cypher, job: str) -> Job:
    for row in db("MATCH (j:Job {id: $job}) RETURN properties(j) AS j", job=job):
        return Job(**row["j"])
    raise NotFoundError(f"there is no job {quoted(job)}; see /v1/jobs")


def page(db: Cypher, filters: Mapping[str, object], limit: int, cursor: str | None) -> Page[Job]:
    """Newest first."""
    matching = "MATCH (j:Job) WHERE all(key IN keys($filters) WHERE j[key] = $filters[key])"
    (row,) = db(
        f"""RETURN COUNT {{ {matching} }} AS total, COLLECT {{
            {matching} AND j.id < $before RETURN properties(j) ORDER BY j.id DESC LIMIT $limit
        }} AS items""",
        filters=filters,
        before=cursor or "z",
        limit=limit + 1,
    )
    return Page[Job].cut(row["items"], limit, row["total"], lambda item: item["id"])


def claim(db: Cypher, job: str) -> Attempt | None:
    """Start a queued job. A message that comes twice finds it taken, and gets nothing."""
    attempt = new_id()
    for row in db(
        _LOCKED
        + """WHERE j.status = 'queued' MATCH (j)-[:TAKES]->(input)
        SET j.status = 'running', j.attempt = $attempt, j.attempts = j.attempts + 1,
            j.started = datetime(), j.heartbeat = datetime()
        RETURN properties(j) AS j, input.options AS options, input.upload AS upload""",
        job=job,
        attempt=attempt,
    ):
        upload = None if row["upload"] is None else gzip.decompress(row["upload"])
        return Attempt(attempt, Job(**row["j"]), json.loads(row["options"]), upload)
    return None


def beat(db: Cypher, attempt: Attempt, stage: str | None, done: float) -> bool:
    """Show that the attempt is alive. False if it should stop."""
    query = "SET j.heartbeat = datetime(), j.stage = $stage, j.progress = $done RETURN 1"
    where = {"job": attempt.job.id, "attempt": attempt.id}
    return bool(db(_LOCKED + _OURS + query, stage=stage, done=done, **where))


def end(db: Cypher, attempt: Attempt, status: Status, error: str | None = None) -> None:
    ended = db(
        _LOCKED
        + _OURS
        + """SET j.status = $status, j.error = $error, j.finished = datetime(), j.stage = null,
            j.progress = CASE $status WHEN 'succeeded' THEN 1.0 ELSE j.progress END """
        + _DROP_UPLOAD
        + "RETURN 1",
        job=attempt.job.id,
        attempt=attempt.id,
        status=status,
        error=error,
    )
    if not ended:
        raise SupersededError


def cancel(db: Cypher, job: str) -> Job:
    db(
        _LOCKED
        + """WHERE j.status IN ['queued', 'running']
        SET j.status = 'cancelled', j.finished = datetime(), j.stage = null """
        + _DROP_UPLOAD,
        job=job,
    )
    found = get(db, job)
    if found.status != "cancelled":
        raise ConflictError(f"job {job} has already {found.status}, so it cannot be cancelled")
    return found


def requeue_silent(db: Cypher, seconds: float) -> list[str]:
    """Queue the running jobs whose worker fell silent, or fail those that keep losing theirs."""
    rows = db(
        """MATCH (j:Job {status: 'running'})
        WHERE j.heartbeat < datetime() - duration({seconds: $seconds})
        SET j.lock = true REMOVE j.lock WITH j
        WHERE j.status = 'running' AND j.heartbeat < datetime() - duration({seconds: $seconds})
        SET j.status = 'queued', j.stage = null, j.progress = 0.0, j.sent = datetime()
        WITH j CALL (j) {
            WITH j WHERE j.attempts >= $most
            SET j.status = 'failed', j.error = $error, j.finished = datetime() """
        + _DROP_UPLOAD
        + "} WITH j WHERE j.status = 'queued' RETURN j.id AS job",
        seconds=seconds,
        most=MOST_ATTEMPTS,
        error=f"its worker was lost {MOST_ATTEMPTS} times; the job may need more memory",
    )
    return [row["job"] for row in rows]


def overdue(db: Cypher, seconds: float) -> list[str]:
    """The queued jobs that were sent this long ago, now marked as sent again."""
    rows = db(
        """MATCH (j:Job {status: 'queued'})
        WHERE j.sent < datetime() - duration({seconds: $seconds})
        SET j.sent = datetime() RETURN j.id AS job ORDER BY job""",
        seconds=seconds,
    )
    return [row["job"] for row in rows]
