"""The connection to Neo4j."""

from collections.abc import Callable
from typing import Any, LiteralString, Protocol, TypeVar

from neo4j import GraphDatabase, ManagedTransaction
from neo4j.exceptions import AuthError, ServiceUnavailable, SessionExpired, TransientError

from pinfold.settings import Settings

T = TypeVar("T")
Row = dict[str, Any]

UNAVAILABLE = (ServiceUnavailable, SessionExpired, TransientError, AuthError)

_DATABASE = "neo4j"  # the only one in the Community edition; naming it saves a round trip


class Cypher(Protocol):
    def __call__(self, query: LiteralString, /, **parameters: object) -> list[Row]: ...


class Database:
    def __init__(self, settings: Settings) -> None:
        self._driver = GraphDatabase.driver(
            settings.neo4j_uri,
            auth=(settings.neo4j_user, settings.neo4j_password.get_secret_value()),
            connection_timeout=3,
            max_transaction_retry_time=2,
            # Asking for a property that no job has written yet is no fault.
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )

    def __call__(self, query: LiteralString, /, **parameters: object) -> list[Row]:
        """Run one statement in a transaction of its own."""
        return self.transaction(lambda cypher: cypher(query, **parameters))

    def transaction(self, work: Callable[[Cypher], T]) -> T:
        """Commit all that `work` does, or nothing. It is run again after a deadlock."""

        def attempt(tx: ManagedTransaction) -> T:
            def cypher(query: LiteralString, /, **parameters: object) -> list[Row]:
                return [dict(record) for record in tx.run(query, parameters)]

            return work(cypher)

        with self._driver.session(database=_DATABASE) as session:
            return session.execute_write(attempt)

    def answers(self) -> bool:
        try:
            with self._driver.session(database=_DATABASE) as session:
                session.run("RETURN 1").consume()
        except UNAVAILABLE:
            return False
        return True

    def close(self) -> None:
        self._driver.close()
