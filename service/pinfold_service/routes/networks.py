"""Store, list and delete networks."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from pinfold.formats.uploads import read_upload
from pinfold.store import networks
from pinfold.store.records import Job, Page, StoredNetwork, new_id
from pinfold_service import uploads
from pinfold_service.parameters import Db, Paging, Queue, Stored
from pinfold_service.routes.jobs import accepted

router = APIRouter(prefix="/networks", tags=["networks"])


@router.post("", status_code=202, openapi_extra={"requestBody": uploads.REQUEST_BODY})
def import_network(
    upload: Annotated[uploads.Upload, Depends(uploads.receive)], queue: Queue, response: Response
) -> Job:
    """Store a network. It appears, whole, when the import job has succeeded."""
    read_upload(upload.data, upload.options)  # so that a broken row is refused here, with its line
    return accepted(queue.submit(new_id(), 1, "import", upload.options, upload.data), response)


@router.get("")
def list_networks(db: Db, query: Annotated[Paging, Query()]) -> Page[StoredNetwork]:
    """The stored networks, oldest first."""
    return networks.page(db, query.limit, query.cursor)


@router.get("/{network}")
def get_network(stored: Stored) -> StoredNetwork:
    """A network with its summary, and the jobs that its nodes' properties came from."""
    return stored


@router.delete("/{network}", status_code=204)
def delete_network(db: Db, network: str) -> None:
    """Delete a network and its results, and cancel its jobs. Its space is freed soon after."""
    networks.delete(db, network)
