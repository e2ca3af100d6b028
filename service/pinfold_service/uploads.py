"""The body that brings a network: a file in a form, or edges in JSON."""

import json
from dataclasses import dataclass
from typing import Any

from fastapi import HTTPException, Request
from starlette.datastructures import ImmutableMultiDict, UploadFile

from pinfold.formats.raw.bounds import MOST_BYTES
from pinfold.formats.records import EdgeRecords
from pinfold.server.records import ImportOptions
from pinfold.support.errors import InputError

_OPTIONS = ImportOptions.model_json_schema()["properties"]
_EDGE = EdgeRecords.model_json_schema()["$defs"]["Edge"]


def _body(required: str, **properties: object) -> dict[str, Any]:
    properties |= _OPTIONS
    return {"schema": {"type": "object", "required": [required], "properties": properties}}


# FastAPI cannot derive a route that takes two kinds of body.
REQUEST_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": _body("file", file={"type": "string", "format": "binary"}),
        "application/json": _body(
            "edges",
            edges={"type": "array", "items": _EDGE},
            nodes={"type": "array", "items": {"type": "string"}},
        ),
    },
}


@dataclass(frozen=True)
class Upload:
    data: bytes
    options: dict[str, Any]


async def receive(request: Request) -> Upload:
    """Options may also stand in the query string."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    options = _fields(request.query_params)
    if (length := request.headers.get("content-length", "")).isdecimal():
        _refuse_large(int(length))
    if media_type == "multipart/form-data":
        async with request.form(max_files=1, max_fields=100_000) as form:
            options |= _fields(form)
            file = options.pop("file", None)
            if not isinstance(file, UploadFile):
                raise InputError("`file` is required, as an uploaded file")
            options.setdefault("name", (file.filename or "network")[:200])
            _refuse_large(file.size or 0)
            # The end of the name tells SIF and topo from other tables.
            named = {"file_name": (file.filename or "")[-200:]}
            return Upload(await file.read(), _checked(options) | named)
    if media_type == "application/json":
        options |= _json_object(await request.body())
        records = {name: options.pop(name) for name in EdgeRecords.model_fields & options.keys()}
        return Upload(json.dumps(records).encode(), _checked(options) | {"records": True})
    raise HTTPException(415, "send multipart/form-data with a `file`, or JSON with `edges`")


def _refuse_large(size: int) -> None:
    if size > MOST_BYTES:
        raise HTTPException(413, f"the upload has more than the limit of {MOST_BYTES:,} bytes")


def _fields(pairs: ImmutableMultiDict[str, Any]) -> dict[str, Any]:
    """A field that is repeated is a list, and an empty one is not given."""
    lists = {name: [value for value in pairs.getlist(name) if value != ""] for name in pairs}
    return {
        name: each if pairs.getlist(name)[1:] else each[0] for name, each in lists.items() if each
    }


def _json_object(body: bytes) -> dict[str, Any]:
    try:
        found = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the body is not JSON: {error}") from None
    if not isinstance(found, dict):
        raise InputError("the body must be a JSON object with `edges`")
    return found


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    return ImportOptions.parse(options).model_dump(mode="json")
