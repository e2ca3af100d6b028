"""The connection to Neo4j, its transactions and its locks."""

import random
import time
from collections.abc import Callable
from typing import Any, LiteralString, Protocol, TypeVar

from neo4j import GraphDatabase, Session
from neo4j.exceptions import (
    AuthError,
    ConnectionAcquisitionTimeoutError,
    IncompleteCommit,
    Neo4jError,
    ServiceUnavailable,
    SessionExpired,
    TransientError,
)

from pinfold.server.settings import Settings

T = TypeVar("T")
Row = dict[str, Any]

_AWAY = (ServiceUnavailable, SessionExpired, ConnectionAcquisitionTimeoutError, TransientError)
UNAVAILABLE = (*_AWAY, AuthError)

_DATABASE = "neo4j"  # the only one in the Community edition; naming it saves a round trip
# The ends of the error codes that another transaction can cause, and how often to try despite them.
_CLASHES = ("DeadlockDetected", "EntityNotFound", "Outdated", "OutOfMemoryError")
_TRIES = 8
_SHUTTING_DOWN = ("Terminated", "LockClientStopped")


class NoMemoryError(RuntimeError):
    """Neo4j has too little memory for a transaction."""


class Cypher(Protocol):
    def __call__(self, query: LiteralString, /, **parameters: object) -> list[Row]: ...


def lock(tx: Cypher, label: LiteralString, id: str) -> Row:
    """Take a vertex's write lock, and return its properties; none if it does not exist.

    Reads take no lock and can see half of a commit, so every decision starts here. Locks last to
    the end of the transaction. Take them in the order Graph, Store, Network, Job.
    """
    query = (
        f"MATCH (v:{label} {{id: $id}}) SET v.lock = true REMOVE v.lock RETURN properties(v) AS v"
    )
    return next((row["v"] for row in tx(query, id=id)), {})


class Database:
    def __init__(self, settings: Settings, patience: float = 0.5) -> None:
        """A transaction waits `patience` seconds for a Neo4j that is away."""
        self._patience = patience
        self._driver = GraphDatabase.driver(
            settings.neo4j_uri,
            auth=(settings.neo4j_user, settings.neo4j_password.get_secret_value()),
            connection_timeout=3,
            connection_acquisition_timeout=10,
            liveness_check_timeout=2,
            # Asking for a property that no job has written yet is no fault.
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )

    def __call__(self, query: LiteralString, /, **parameters: object) -> list[Row]:
        """Run one statement in one round trip, so that its locks are soon free again.

        It must be safe to run twice, as a lost connection hides whether it was committed.
        """
        return self._retrying(lambda session: list(map(dict, session.run(query, parameters))))

    def transaction(self, work: Callable[[Cypher], T], timeout: float | None = None) -> T:
        """Commit all that `work` does, or nothing. After a clash or an outage it is run again."""

        def attempt(session: Session) -> T:
            with session.begin_transaction(timeout=timeout) as tx:
                return work(lambda query, /, **given: list(map(dict, tx.run(query, given))))

        return self._retrying(attempt)

    def _retrying(self, attempt: Callable[[Session], T]) -> T:
        """The driver's own retries double their pause, so they would sleep through a return."""
        clashes, away_since = 0, None
        while True:
            try:
                with self._driver.session(database=_DATABASE) as session:
                    return attempt(session)
            except IncompleteCommit:
                raise  # it may have been committed, so it must not run again
            except (Neo4jError, *_AWAY) as error:
                code = error.code if isinstance(error, Neo4jError) else ""
                if code.endswith(_CLASHES) and (clashes := clashes + 1) < _TRIES:
                    time.sleep(random.uniform(0, 0.1 * clashes))
                    continue
                if code.endswith("OutOfMemoryError"):
                    raise NoMemoryError("Neo4j ran out of memory; give it a larger heap") from error
                if not isinstance(error, _AWAY) and not code.endswith(_SHUTTING_DOWN):
                    raise
                away_since = away_since or time.monotonic()
                if time.monotonic() - away_since >= self._patience:
                    raise ServiceUnavailable(str(error)) from error
                time.sleep(0.25)

    def answers(self) -> bool:
        try:
            self("RETURN 1")
        except UNAVAILABLE:
            return False
        return True

    def close(self) -> None:
        self._driver.close()
