"""Submit jobs, follow them, and fetch their results."""

from functools import reduce
from operator import or_
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from pinfold.questions.jobs import JOB_KINDS
from pinfold.results.structure import Analysis
from pinfold.server.records import Job, Page, Status
from pinfold.server.store import jobs, results
from pinfold.server.store.submissions import Submission
from pinfold_service import job_requests
from pinfold_service.job_requests import JobRequest
from pinfold_service.parameters import Db, IdempotencyKey, Paging, Queue, Stored

router = APIRouter(tags=["jobs"])

_RESULTS = reduce(or_, [Analysis, *(kind.result for kind in JOB_KINDS.values())])


class JobQuery(Paging):
    network: str | None = None
    kind: str | None = None
    status: Status | None = None


def accepted(job: Job, response: Response) -> Job:
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.post("/networks/{network}/jobs", status_code=202)
def submit_job(
    db: Db,
    queue: Queue,
    stored: Stored,
    request: JobRequest,
    response: Response,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Queue a job. Its options are those of the command of the same name."""
    options = request.model_dump(mode="json", exclude={"kind"}, exclude_unset=True)
    submission = Submission(request.kind, options, idempotency_key, stored)
    job = queue.submit(submission, lambda: job_requests.check(db, stored, request))
    return accepted(job, response)


@router.get("/jobs")
def list_jobs(db: Db, query: Annotated[JobQuery, Query()]) -> Page[Job]:
    """The jobs that match all the given filters, newest first."""
    return jobs.page(db, query.filters, query.limit, query.cursor)


@router.get("/jobs/{job}")
def get_job(db: Db, job: str) -> Job:
    """A job's status and progress."""
    return jobs.get(db, job)


@router.get("/jobs/{job}/options")
def get_options(db: Db, job: str) -> dict[str, Any]:
    """The job's options, whole. With the `kind` that they include, they can be submitted again."""
    found = jobs.get(db, job)
    kind = {"kind": found.kind} if found.kind in JOB_KINDS else {}
    return kind | jobs.options(db, found)


@router.get("/jobs/{job}/result", response_model=_RESULTS)
def get_result(db: Db, job: str) -> Response:
    """What the command prints with `--json`. It never changes; before it exists, 409.

    The headers `Pinfold-Revision` and `Pinfold-Stale` repeat the job's `revision` and `stale`.
    """
    found = jobs.get(db, job)
    headers = {"Pinfold-Revision": str(found.revision), "Pinfold-Stale": str(found.stale).lower()}
    return Response(results.json_of(db, found), headers=headers, media_type="application/json")


@router.post("/jobs/{job}/cancel")
def cancel_job(db: Db, job: str) -> Job:
    """Cancel a queued or running job. It then leaves no result and changes no node."""
    return jobs.cancel(db, job)


@router.delete("/jobs/{job}", status_code=204)
def delete_job(db: Db, job: str) -> None:
    """Delete a job that has ended, with its result and any node properties that came from it."""
    results.discard(db, job)
