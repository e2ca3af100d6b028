"""Counts of ended jobs. They are kept apart from the jobs, so that deleting one lowers none."""

import math
from typing import NamedTuple

from pinfold.server.store.database import Cypher

BUCKETS = (0.1, 1.0, 10.0, 60.0, 600.0, 3600.0, math.inf)  # in seconds


class Tally(NamedTuple):
    kind: str
    status: str
    le: float  # the first of `BUCKETS` that these jobs' times did not exceed
    jobs: int
    seconds: float


def add(tx: Cypher, kind: str, status: str, seconds: float) -> None:
    tx(
        """MERGE (t:Tally {kind: $kind, status: $status, le: $le})
        ON CREATE SET t.jobs = 0, t.seconds = 0.0
        SET t.jobs = t.jobs + 1, t.seconds = t.seconds + $seconds""",
        kind=kind,
        status=status,
        le=next(bound for bound in BUCKETS if seconds <= bound),
        seconds=seconds,
    )


def ended(db: Cypher) -> list[Tally]:
    return [Tally(**row["t"]) for row in db("MATCH (t:Tally) RETURN properties(t) AS t")]
