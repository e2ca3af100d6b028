"""The web page and its files. They hold nobody's data, and are no part of the API."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Annotated

import vl_convert
from fastapi import APIRouter, Header, HTTPException, Request, Response

from pinfold.formats.writing import write_edge_list
from pinfold.network.generators import generate

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parent.parent / "page"
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_FILES = {
    path.relative_to(_FOLDER).as_posix(): path.read_bytes
    for path in _FOLDER.rglob("*")
    if path.suffix in _MEDIA_TYPES
} | {
    "vega.js": cache(
        lambda: vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").encode()
    ),
    "demo.csv": cache(lambda: write_edge_list(generate("paper")).encode()),
}
_HEADERS = {
    "Cache-Control": "no-cache",  # an upgrade must not mix old modules with new ones
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


@router.get("/")
def page(request: Request) -> Response:
    """Its addresses get the proxy's prefix. The scripts take that from their own."""
    text = _FILES["index.html"]().decode().replace('="/', f'="{request.scope["root_path"]}/')
    return Response(text, headers=_HEADERS, media_type=_MEDIA_TYPES[".html"])


@router.get("/static/{name:path}")
def static(name: str, if_none_match: Annotated[str | None, Header()] = None) -> Response:
    if name not in _FILES:
        raise HTTPException(404, "the page has no such file")
    content = _FILES[name]()
    headers = _HEADERS | {"ETag": f'"{hashlib.sha256(content).hexdigest()[:16]}"'}
    if if_none_match == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[Path(name).suffix])
