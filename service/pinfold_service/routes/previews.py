"""Read an upload without storing it."""

import threading
from typing import Annotated

from fastapi import APIRouter, Depends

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
