"""Transactions whose process has frozen. Neo4j would let them keep their locks for ever.

Its own timeout counts all of a transaction's time, so it cannot tell them from a long write-back.
"""

from typing import NamedTuple

from pinfold.server.store.database import MARK, Cypher


class Activity(NamedTuple):
    """A transaction's sign of life. It differs once the transaction has done anything."""

    transaction: str
    query: str
    pages: int


def of_lock_holders(db: Cypher) -> list[Activity]:
    """Pinfold's own only, and none that is committing or that waits for another's lock."""
    rows = db(
        """SHOW TRANSACTIONS
        YIELD transactionId, currentQueryId, pageHits, pageFaults, metaData, status, activeLockCount
        WHERE metaData = $mark AND status = 'Running' AND activeLockCount > 0
        RETURN [transactionId, currentQueryId, pageHits + pageFaults] AS activity""",
        mark=MARK,
    )
    return [Activity(*row["activity"]) for row in rows]


def end(db: Cypher, stalled: Activity) -> None:
    """Its locks are freed at once. If its process thaws, it runs the transaction again."""
    db("TERMINATE TRANSACTIONS $id", id=stalled.transaction)
