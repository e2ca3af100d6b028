"""Store, list, edit and delete networks."""

import threading
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Query, Response
from pydantic import Field

from pinfold.server.edits import Edit
from pinfold.server.records import Job, Page, StoredNetwork
from pinfold.server.store import networks
from pinfold.server.store.networks import StoredRoster
from pinfold.server.store.submissions import Submission
from pinfold.server.uploads import read_upload
from pinfold.support.errors import InputError
from pinfold_service import uploads
from pinfold_service.parameters import Db, IdempotencyKey, Paging, Queue, Stored
from pinfold_service.routes.jobs import accepted

router = APIRouter(prefix="/networks", tags=["networks"])

_reading = threading.Semaphore(2)  # a file that is being read takes many times its size


class EditRequest(Edit):
    name: str | None = Field(None, min_length=1, max_length=200, description="A new name.")


def _revisions(
    if_match: Annotated[
        str | None, Header(description="The network's ETag, which is its revision in quotes.")
    ] = None,
) -> list[str] | None:
    if if_match is None or if_match.strip() == "*":
        return None
    # A proxy that compresses answers marks their tags as weak.
    return [tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")]


def _tagged(network: StoredNetwork, response: Response) -> StoredNetwork:
    response.headers["ETag"] = f'"{network.revision}"'
    response.headers["Cache-Control"] = "no-store"  # jobs change it within one revision
    return network


@router.post("", status_code=202, openapi_extra={"requestBody": uploads.REQUEST_BODY})
def import_network(
    upload: Annotated[uploads.Upload, Depends(uploads.receive)],
    queue: Queue,
    response: Response,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Store a network. It appears, whole, when the import job has succeeded."""

    def check() -> None:
        with _reading:  # so that a broken row is refused here, with its line
            read_upload(upload.data, upload.options)

    submission = Submission("import", upload.options, idempotency_key, upload=upload.data)
    return accepted(queue.submit(submission, check), response)


@router.get("")
def list_networks(db: Db, query: Annotated[Paging, Query()]) -> Page[StoredNetwork]:
    """The stored networks, oldest first."""
    return networks.page(db, query.limit, query.cursor)


@router.get("/{network}")
def get_network(stored: Stored, response: Response) -> StoredNetwork:
    """A network with its summary, and the jobs that its nodes' properties came from."""
    return _tagged(stored, response)


@router.patch(
    "/{network}",
    status_code=202,
    response_model=None,
    responses={
        200: {"model": StoredNetwork, "description": "Only the name was to change, and it has."},
        202: {"model": Job, "description": "The job that makes the next revision."},
    },
)
def edit_network(
    db: Db,
    queue: Queue,
    stored: Stored,
    edit: EditRequest,
    revisions: Annotated[list[str] | None, Depends(_revisions)],
    response: Response,
    idempotency_key: IdempotencyKey = None,
) -> Job | StoredNetwork:
    """Make the next revision. Unless only the name changes, all results so far go stale."""
    options = edit.model_dump(mode="json", exclude_defaults=True)
    if not options:
        raise InputError(
            f"the edit changes nothing; give one of {', '.join(EditRequest.model_fields)}"
        )
    if edit.name and len(options) == 1:
        response.status_code = 200
        return _tagged(networks.rename(db, stored.id, edit.name, revisions), response)

    def check() -> None:
        edit.check_against(StoredRoster(db, networks.hold_for_edit(db, stored.id, revisions)))

    submission = Submission("edit", options, idempotency_key, stored, revisions=revisions)
    return accepted(queue.submit(submission, check), response)


@router.delete("/{network}", status_code=204)
def delete_network(db: Db, network: str) -> None:
    """Delete a network and its results, and cancel its jobs. Its space is freed soon after."""
    networks.delete(db, network)
