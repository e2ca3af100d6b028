"""Read an upload without storing it."""

import threading
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, UploadFile

from pinfold.formats.node_tables import parse_node_list, parse_node_values
from pinfold.server.previews import Preview, preview
from pinfold.server.uploads import read_upload
from pinfold_service import uploads

router = APIRouter(tags=["networks"])

_reading = threading.Lock()  # a file that is being read takes many times its size


@router.post("/preview", openapi_extra={"requestBody": uploads.REQUEST_BODY})
def preview_network(upload: Annotated[uploads.Upload, Depends(uploads.receive)]) -> Preview:
    """Show how the same request to `/v1/networks` would be read. Nothing is stored."""
    with _reading:
        return preview(read_upload(upload.data, upload.options))


@router.post("/preview/nodes")
def preview_nodes(
    file: UploadFile, column: Annotated[Literal["state", "value", "cost"] | None, Query()] = None
) -> list[str] | dict[str, float]:
    """Read a list of nodes, as `--targets` would, or a table with this `column` of numbers."""
    with _reading:
        data = file.file.read()
        return parse_node_values(data, column) if column else parse_node_list(data)
