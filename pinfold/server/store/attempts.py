"""A job is run by one attempt at a time, and only that attempt can make it succeed."""

import os
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pinfold.server.lanes import TURNS
from pinfold.server.records import Job, new_id
from pinfold.server.store import jobs
from pinfold.server.store.database import Cypher, Database, Row, lock

MOST_LOSSES = 3


@dataclass(frozen=True)
class Attempt:
    """One run of a job. Its id is also that of the graph it may write."""

    id: str
    job: Job


class Pulse(NamedTuple):
    """A running job's sign of life. It differs after every heartbeat."""

    job: str
    attempt: str
    beats: int
    worker: str
    process: int | None


class SupersededError(Exception):
    """The job was cancelled, or handed to another attempt."""


def claim(db: Database, job: str, worker: str) -> Attempt | None:
    """Start a queued job. A message that comes twice finds it taken, and gets nothing."""
    attempt = new_id()

    def start(tx: Cypher) -> list[Row]:
        if lock(tx, "Job", job).get("status") != "queued":
            return []
        return tx(
            """MATCH (j:Job {id: $job})
            SET j.status = 'running', j.attempt = $attempt, j.attempts = j.attempts + 1,
                j.worker = $worker, j.process = $process, j.started = datetime(), j.beats = 0
            RETURN properties(j) AS j""",
            job=job,
            attempt=attempt,
            worker=worker,
            process=os.getpid(),
        )

    for row in db.transaction(start):
        return Attempt(attempt, Job(**row["j"]))
    return None


def beat(
    tx: Cypher, attempt: Attempt, stage: str | None, done: float, seconds_left: float | None = None
) -> None:
    """Show that the attempt is alive."""
    _hold(tx, attempt)
    query = "MATCH (j:Job {id: $job}) SET j.beats = j.beats + 1, j += $now"
    now = {"stage": stage, "progress": float(done), "seconds_left": seconds_left}
    tx(query, job=attempt.job.id, now=now)


def succeed(tx: Cypher, attempt: Attempt) -> None:
    _hold(tx, attempt)
    jobs.finish(tx, attempt.job.id, "succeeded")


def fail(tx: Cypher, attempt: Attempt, cause: str, *, bad_input: bool) -> None:
    _hold(tx, attempt)
    jobs.finish(tx, attempt.job.id, "failed", cause)
    tx("MATCH (j:Job {id: $job}) SET j.bad_input = $bad", job=attempt.job.id, bad=bad_input)


def pulses(db: Cypher) -> list[Pulse]:
    query = """MATCH (j:Job {status: 'running'})
        RETURN [j.id, j.attempt, j.beats, j.worker, j.process] AS pulse"""
    return [Pulse(*row["pulse"]) for row in db(query)]


def give_up(db: Database, pulse: Pulse) -> bool:
    """If this is still the job's pulse, queue it again, or fail it if that keeps happening."""

    def commit(tx: Cypher) -> bool:
        job = lock(tx, "Job", pulse.job)
        if not _runs(job, pulse.attempt) or job["beats"] != pulse.beats:
            return False
        losses = job.get("losses", 0) + 1
        tx("MATCH (j:Job {id: $job}) SET j.losses = $losses", job=pulse.job, losses=losses)
        if losses < MOST_LOSSES:
            _requeue(tx, pulse.job)
        else:
            cause = f"its worker was lost {losses} times; the job may need more memory"
            jobs.finish(tx, pulse.job, "failed", cause)
        return True

    return db.transaction(commit)


def overstaying(db: Cypher, reserved: str) -> list[tuple[str, str]]:
    """The jobs and attempts past their turn on a worker whose name starts with `reserved`."""
    rows = db(
        """MATCH (j:Job {status: 'running'}) WHERE j.worker STARTS WITH $reserved
            AND j.started < datetime() - duration({seconds: coalesce($turns[j.lane], 0)})
        RETURN j.id AS job, j.attempt AS attempt ORDER BY j.started DESC""",
        reserved=reserved,
        turns=TURNS,
    )
    return [(row["job"], row["attempt"]) for row in rows]


def make_way(db: Database, job: str, attempt: str) -> None:
    """Queue a job again, as a long one. That does not count against it."""

    def commit(tx: Cypher) -> None:
        if _runs(lock(tx, "Job", job), attempt):
            _requeue(tx, job)
            tx("MATCH (j:Job {id: $job}) SET j.lane = 'long'", job=job)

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
