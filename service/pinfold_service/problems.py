"""Every error as application/problem+json (RFC 9457)."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from pinfold.server.records import ConflictError, NotFoundError, OutdatedError, QueueFullError
from pinfold.server.store.blobs import LapsedError
from pinfold.server.store.database import UNAVAILABLE, HaltedError, NoDatabaseError, NoMemoryError
from pinfold.support.errors import InputError
from pinfold.support.validation import describe

MEDIA_TYPE = "application/problem+json"


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str


RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {"description": text, "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}}}
    for status, text in {
        "4XX": "The request is at fault.",
        "503": "A part is down.",
        "507": "The service's disk is full.",
    }.items()
}

_STATUSES = {
    ClientDisconnect: 400,
    NotFoundError: 404,
    ConflictError: 409,
    OutdatedError: 412,
    InputError: 422,
    QueueFullError: 429,
    NoMemoryError: 503,
    HaltedError: 503,
    LapsedError: 503,
    NoDatabaseError: 503,
}


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    text = detail.encode(errors="backslashreplace").decode()
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=text)
    if status in (429, 503):
        headers = {"Retry-After": "5", **(headers or {})}
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)


def install(app: FastAPI) -> None:
    for error in (*_STATUSES, *UNAVAILABLE, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(error, _answer)


def status_and_detail(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        return 422, describe(map(_by_option, error.errors()))
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return status, str(error)
    if isinstance(error, UNAVAILABLE):
        return 503, "Neo4j does not answer; try again shortly"
    return 500, "Pinfold failed; the service's log has the details"


def _answer(_request: Request, error: Exception) -> Response:
    return problem(*status_and_detail(error), getattr(error, "headers", None))


def _by_option(error: Mapping[str, Any]) -> Mapping[str, Any]:
    """Name the option as users do, without FastAPI's path to it."""
    part, *place = error["loc"]
    return {**error, "loc": place or [part]}
