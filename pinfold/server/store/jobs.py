"""Find jobs, and end each exactly once: its status changes only under its lock."""

import json
from collections.abc import Mapping
from typing import Any

from pinfold.server.records import ConflictError, Job, NotFoundError, Page, Status
from pinfold.server.store import tallies
from pinfold.server.store.database import Cypher, Database, lock
from pinfold.support.errors import quoted


def get(db: Cypher, job: str) -> Job:
    """The lock waits out a commit, so a job that has succeeded has all its effects in place."""
    if found := lock(db, "Job", job):
        return Job(**found)
    raise NotFoundError(f"there is no job {quoted(job)}; see /v1/jobs")


def options(db: Cypher, job: Job) -> dict[str, Any]:
    """Whole, where the job itself shows only the short ones."""
    for row in db("MATCH (:Job {id: $job})-[:TAKES]->(i) RETURN i.options AS options", job=job.id):
        return dict(json.loads(row["options"]))
    raise NotFoundError(f"the options of job {job.id} were deleted with its network")


def page(db: Cypher, filters: Mapping[str, object], limit: int, cursor: str | None) -> Page[Job]:
    """Newest first."""
    start = "(j:Job {network: $filters.network})" if "network" in filters else "(j:Job)"
    matching = f"MATCH {start} WHERE all(key IN keys($filters) WHERE j[key] = $filters[key])"
    (row,) = db(
        f"""RETURN COUNT {{ {matching} }} AS total, COLLECT {{
            {matching} AND j.id < $before RETURN properties(j) ORDER BY j.id DESC LIMIT $limit
        }} AS items""",
        filters=filters,
        before=cursor or "z",
        limit=limit + 1,
    )
    items = [item for item in row["items"] if item]  # one that is just being deleted is empty
    return Page[Job].cut(items, limit, row["total"], lambda item: item["id"])


def queued(db: Cypher) -> list[str]:
    """Oldest first."""
    (row,) = db("MATCH (j:Job {status: 'queued'}) RETURN collect(j.id) AS jobs")
    return sorted(row["jobs"])


def unfinished(db: Cypher, network: str, kind: str | None = None) -> list[str]:
    rows = db(
        """MATCH (j:Job {network: $network})
        WHERE j.finished IS NULL AND j.kind = coalesce($kind, j.kind) RETURN j.id AS job""",
        network=network,
        kind=kind,
    )
    return [row["job"] for row in rows]


def finish(tx: Cypher, job: str, status: Status, error: str | None = None) -> None:
    """The one way that a job ends. The caller holds its lock, and has seen it unfinished."""
    (row,) = tx(
        """MATCH (j:Job {id: $job})
        SET j.status = $status, j.error = $error, j.finished = datetime(), j.stage = null,
            j.seconds_left = null,
            j.progress = CASE $status WHEN 'succeeded' THEN 1.0 ELSE j.progress END
        FOREACH (input IN [(j)-[:TAKES]->(input) | input] | REMOVE input.upload)
        RETURN j.kind AS kind,
            j.finished.epochMillis - coalesce(j.started, j.finished).epochMillis AS millis""",
        job=job,
        status=status,
        error=error,
    )
    tallies.add(tx, row["kind"], status, max(row["millis"], 0) / 1000)


def stop(tx: Cypher, job: str) -> bool:
    """Cancel a job. False if it has ended already."""
    going = lock(tx, "Job", job).get("status") in ("queued", "running")
    if going:
        finish(tx, job, "cancelled")
    return going


def cancel(db: Database, job: str) -> Job:
    db.transaction(lambda tx: stop(tx, job))
    found = get(db, job)
    if found.status != "cancelled":
        raise ConflictError(f"job {job} has already {found.status}, so it cannot be cancelled")
    return found
