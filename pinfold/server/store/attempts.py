"""A job is run by one attempt at a time, and only that attempt can make it succeed."""

import gzip
import json
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from pinfold.server.records import Job, Status, new_id
from pinfold.server.store import jobs
from pinfold.server.store.database import Cypher, Database, Row, lock

MOST_LOSSES = 3


@dataclass(frozen=True)
class Attempt:
    """One run of a job. Its id is also that of the graph it may write."""

    id: str
    job: Job
    options: dict[str, Any]
    upload: bytes | None


class Pulse(NamedTuple):
    """A running job's sign of life. It differs after every heartbeat."""

    job: str
    attempt: str
    beats: int


class SupersededError(Exception):
    """The job was cancelled, or handed to another attempt."""


def claim(db: Database, job: str, worker: str) -> Attempt | None:
    """Start a queued job. A message that comes twice finds it taken, and gets nothing."""
    attempt = new_id()

    def start(tx: Cypher) -> list[Row]:
        if lock(tx, "Job", job).get("status") != "queued":
            return []
        return tx(
            """MATCH (j:Job {id: $job})-[:TAKES]->(input)
            SET j.status = 'running', j.attempt = $attempt, j.attempts = j.attempts + 1,
                j.worker = $worker, j.started = datetime(), j.beats = 0
            RETURN properties(j) AS j, input.options AS options, input.upload AS upload""",
            job=job,
            attempt=attempt,
            worker=worker,
        )

    for row in db.transaction(start):
        upload = None if row["upload"] is None else gzip.decompress(row["upload"])
        return Attempt(attempt, Job(**row["j"]), json.loads(row["options"]), upload)
    return None


def beat(
    tx: Cypher, attempt: Attempt, stage: str | None, done: float, seconds_left: float | None = None
) -> None:
    """Show that the attempt is alive."""
    _hold(tx, attempt)
    query = "MATCH (j:Job {id: $job}) SET j.beats = j.beats + 1, j += $now"
    now = {"stage": stage, "progress": float(done), "seconds_left": seconds_left}
    tx(query, job=attempt.job.id, now=now)


def end(tx: Cypher, attempt: Attempt, status: Status, error: str | None = None) -> None:
    _hold(tx, attempt)
    jobs.finish(tx, attempt.job.id, status, error)


def pulses(db: Cypher) -> list[Pulse]:
    query = "MATCH (j:Job {status: 'running'}) RETURN [j.id, j.attempt, j.beats] AS pulse"
    return [Pulse(*row["pulse"]) for row in db(query)]


def give_up(db: Database, pulse: Pulse) -> None:
    """If this is still the job's pulse, queue it again, or fail it if that keeps happening."""

    def commit(tx: Cypher) -> None:
        job = lock(tx, "Job", pulse.job)
        if not _runs(job, pulse.attempt) or job["beats"] != pulse.beats:
            return
        losses = job.get("losses", 0) + 1
        tx("MATCH (j:Job {id: $job}) SET j.losses = $losses", job=pulse.job, losses=losses)
        if losses < MOST_LOSSES:
            _requeue(tx, pulse.job)
        else:
            cause = f"its worker was lost {losses} times; the job may need more memory"
            jobs.finish(tx, pulse.job, "failed", cause)

    db.transaction(commit)


def hand_back(db: Database, worker: str) -> None:
    """Queue the jobs of a worker that is told to stop. That does not count against them."""

    def commit(job: str, attempt: str, tx: Cypher) -> None:
        if _runs(lock(tx, "Job", job), attempt):
            _requeue(tx, job)

    query = "MATCH (j:Job {status: 'running', worker: $worker}) RETURN [j.id, j.attempt] AS run"
    for row in db(query, worker=worker):
        db.transaction(partial(commit, *row["run"]))


def _requeue(tx: Cypher, job: str) -> None:
    query = """MATCH (j:Job {id: $job})
        SET j.status = 'queued', j.stage = null, j.progress = 0.0, j.seconds_left = null"""
    tx(query, job=job)


def _hold(tx: Cypher, attempt: Attempt) -> None:
    if not _runs(lock(tx, "Job", attempt.job.id), attempt.id):
        raise SupersededError


def _runs(job: Row, attempt: str) -> bool:
    return job.get("status") == "running" and job["attempt"] == attempt
