"""HTTP, with the service's problems as exceptions and its pages as one stream."""

import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel

from pinfold.support.errors import InputError, ServiceError

Item = TypeVar("Item", bound=BaseModel)

PAGE = 10_000
PATIENCE = 120  # seconds of silence that are sat out, as jobs outlive a restart
LONGEST_PAUSE = 2
_BAD_INPUT = (400, 404, 409, 412, 413, 415, 422)
_AWAY = (502, 503, 504)


class UnavailableError(ServiceError):
    """The service, or a part behind it, does not answer just now."""


class NotFoundError(InputError):
    """The service has no such network, job or node."""


class Connection:
    def __init__(self, url: str, token: str | None, patience: float) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError(f"{url!r} is no address; give one such as http://127.0.0.1:8000")
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("the token holds a character that no token has; copy it again")
        self.url = str(address.copy_with(userinfo=b""))
        self._patience, self._heard = patience, False
        self._http = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
            timeout=httpx.Timeout(600, connect=10),
            # A proxy from the environment must not come between us and loopback.
            trust_env=address.host not in ("127.0.0.1", "::1", "localhost"),
        )

    def request(
        self, method: str, path: str, *, once: bool = False, **content: Any
    ) -> httpx.Response:
        """While the service is away it is sent again, under a key that prevents a second job.

        An address that has never answered is more likely wrong than away, and gets a second.
        """
        if method != "GET":
            content["headers"] = {"Idempotency-Key": uuid.uuid4().hex, **content.get("headers", {})}
        away_since, pause = None, 0.1
        while True:
            try:
                return self._send(method, path, **content)
            except UnavailableError:
                away_since = away_since or time.monotonic()
                patience = self._patience if self._heard else min(self._patience, 1)
                if once or time.monotonic() + pause > away_since + patience:
                    raise
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)

    def delete(self, path: str) -> None:
        try:
            self.request("DELETE", path, once=True)
        except UnavailableError:
            with suppress(NotFoundError):  # the first try has done it after all
                self.request("DELETE", path)

    def _send(self, method: str, path: str, **content: Any) -> httpx.Response:
        try:
            response = self._http.request(method, f"/v1/{path}", **content)
        except httpx.TransportError as error:
            raise UnavailableError(
                f"no answer from {self._http.base_url.host} ({error}); is the service running?"
            ) from None
        self._heard = True
        if response.is_success and "html" not in response.headers.get("content-type", ""):
            return response
        detail = f"the answer was {response.status_code}; is this address a Pinfold service?"
        if response.headers.get("content-type") == "application/problem+json":
            detail = response.json()["detail"]
        if response.status_code == 401:
            detail = "the service needs a valid token; set PINFOLD_TOKEN, or give it to Client"
        if response.status_code in _BAD_INPUT:
            raise (NotFoundError if response.status_code == 404 else InputError)(detail)
        raise (UnavailableError if response.status_code in _AWAY else ServiceError)(detail)

    def one(self, model: type[Item], method: str, path: str, **content: Any) -> Item:
        return model.model_validate_json(self.request(method, path, **content).content)

    def all(self, model: type[Item], path: str, **filters: object) -> Iterator[Item]:
        query = {name: value for name, value in filters.items() if value is not None}
        while True:
            page = self.request("GET", path, params=query | {"limit": PAGE}).json()
            yield from map(model.model_validate, page["items"])
            if page["next"] is None:
                return
            query["cursor"] = page["next"]

    def close(self) -> None:
        self._http.close()
