"""Each job's result: kept for good, and written back to the nodes."""

import gzip

import polars as pl

from pinfold.jobs import JobKind
from pinfold.network import Network
from pinfold.results.base import Result
from pinfold.results.structure import Membership
from pinfold.store import jobs
from pinfold.store.database import Cypher, Database
from pinfold.store.graphs import batches
from pinfold.store.jobs import Attempt, SupersededError
from pinfold.store.records import ConflictError, Job, NotFoundError, Page, StoredNetwork


def keep(tx: Cypher, attempt: Attempt, result: Result, members: list[str] | None = None) -> None:
    """End the job as succeeded, with its result and the ids of its contained set."""
    packed = gzip.compress(result.model_dump_json().encode(), compresslevel=1)
    jobs.end(tx, attempt, "succeeded")
    tx(
        "MATCH (j:Job {id: $job}) CREATE (j)-[:GAVE]->(:Result {json: $json, members: $members})",
        job=attempt.job.id,
        json=packed,
        members=members,
    )


def write_back(
    db: Database,
    attempt: Attempt,
    stored: StoredNetwork,
    kind: JobKind,
    network: Network,
    result: Result,
) -> None:
    """Set the nodes' properties and keep the result, in one transaction.

    It holds the network's lock, so two jobs that finish together leave one whole set.
    """
    table = kind.properties(network, result).with_columns(id=pl.Series(network.ids.tolist()))
    members, stamps = None, {f"{kind.name.replace('-', '_')}_job": attempt.job.id}
    if kind.marks and not table[kind.marks].has_nulls():
        members = table.filter(kind.marks)["id"].to_list()
        stamps["contained_job"] = attempt.job.id

    def commit(tx: Cypher) -> None:
        where = {"network": stored.id, "graph": stored.graph}
        stamp = "MATCH (n:Network {id: $network, graph: $graph}) SET n += $stamps RETURN 1"
        if not tx(stamp, stamps=stamps, **where):
            raise SupersededError
        for batch in batches(table, "writing back"):
            tx(
                """UNWIND $rows AS row
                MATCH (n:Node {network: $network, id: row.id}) USING INDEX n:Node(network, id)
                WHERE n.graph = $graph SET n += row""",
                rows=batch.to_dicts(),
                **where,
            )
        keep(tx, attempt, result, members)

    db.transaction(commit)


def json_of(db: Cypher, job: Job) -> bytes:
    """The result, byte for byte as it was kept."""
    _require_success(job)
    for row in db("MATCH (:Job {id: $job})-[:GAVE]->(r) RETURN r.json AS json", job=job.id):
        return gzip.decompress(row["json"])
    raise NotFoundError(f"the result of job {job.id} was deleted with its network")


def contained(
    db: Cypher, network: StoredNetwork, job: Job, limit: int, after: int
) -> Page[Membership]:
    """A job's own set, whatever later jobs wrote to the nodes."""
    _require_success(job)
    rows = db(
        """MATCH (:Job {id: $job})-[:GAVE]->(r) WITH r.members AS members WHERE members IS NOT NULL
        RETURN size(members) AS total, COLLECT {
            UNWIND members[$start..$stop] AS id
            MATCH (n:Node {network: $network, id: id}) USING INDEX n:Node(network, id)
            WHERE n.graph = $graph RETURN properties(n)
        } AS items""",
        job=job.id,
        network=network.id,
        graph=network.graph,
        start=after + 1,
        stop=after + 1 + limit,
    )
    if not rows:
        raise ConflictError(
            f"job {job.id} has no contained set; name a plan, or a steady state with leaders"
        )
    last = after + limit
    return Page[Membership](**rows[0], next=str(last) if last + 1 < rows[0]["total"] else None)


def _require_success(job: Job) -> None:
    if job.status != "succeeded":
        cause = f": {job.error}" if job.error else ""
        raise ConflictError(f"job {job.id} has no result, as its status is {job.status}{cause}")
