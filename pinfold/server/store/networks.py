"""The list of networks: publish, find, rename and delete them."""

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from pinfold.network.network import Network
from pinfold.results.structure import Analysis
from pinfold.server.records import (
    ConflictError,
    Job,
    NotFoundError,
    OutdatedError,
    Page,
    StoredNetwork,
)
from pinfold.server.store import graphs, jobs
from pinfold.server.store.database import UNAVAILABLE, Cypher, Database, lock
from pinfold.support.errors import quoted

T = TypeVar("T")

UNLOCKED_READS = 4


def publish(
    tx: Cypher,
    graph: str,
    network_id: str,
    network: Network,
    summary: Analysis,
    details: Mapping[str, object],
) -> None:
    """Make a whole draft the network's graph. `details` are its name, revision and the like."""
    graphs.reveal(tx, graph, network_id)
    tx(
        """MATCH (g:Graph {id: $graph}) SET g += $content
        MERGE (n:Network {id: g.network}) ON CREATE SET n.created = datetime()
        SET n += $content, n += $details, n.graph = g.id""",
        graph=graph,
        details=details,
        content={
            "leaders": list(network.leaders),
            "reading": network.reading.model_dump_json(),
            "summary": summary.model_dump_json(),
            "fingerprint": network.fingerprint,
        },
    )


def publish_edit(
    tx: Cypher, graph: str, job: Job, name: str | None, network: Network, summary: Analysis
) -> None:
    """Put a draft in the place of the graph that `job` edited. All earlier results go stale."""
    if lock(tx, "Graph", job.graph).get("state") != "live":
        raise ConflictError("the network was deleted or changed during the edit")
    graphs.retire(tx, job.graph)
    before = as_of(tx, job)
    details = {"name": name or before.name, "revision": job.revision}
    publish(tx, graph, job.network, network, summary, details | dict.fromkeys(before.stamps))
    tx(
        "MATCH (j:Job {network: $network}) WHERE j.id <> $job AND NOT j.stale SET j.stale = true",
        network=job.network,
        job=job.id,
    )


def get(db: Cypher, network: str) -> StoredNetwork:
    if found := lock(db, "Network", network):
        return StoredNetwork(**found)
    importing = jobs.unfinished(db, network, "import")
    hint = f" yet; wait for job {importing[0]}" if importing else "; see /v1/networks"
    raise NotFoundError(f"there is no network {quoted(network)}{hint}")


def as_of(db: Cypher, job: Job) -> StoredNetwork:
    """The network with the graph that it had when this unfinished job was accepted."""
    for row in db(
        """MATCH (n:Network {id: $network}), (g:Graph {id: $graph})
        RETURN n {.id, .name, .created, revision: $revision, graph: g.id, leaders: g.leaders,
            reading: g.reading, summary: g.summary, fingerprint: g.fingerprint} AS n""",
        network=job.network,
        graph=job.graph,
        revision=job.revision,
    ):
        return StoredNetwork(**row["n"])
    raise NotFoundError("the job's network was deleted")


def read_whole(
    db: Database,
    stored: StoredNetwork,
    read: Callable[[Cypher, StoredNetwork], T],
    source: Callable[[StoredNetwork], object] = lambda network: network,
) -> T:
    """What `read` answers about one revision, with the properties of one job of each kind.

    Neo4j lets a reader see half of a commit. But each commit that changes the nodes also changes
    the network, so the answer is whole if its `source` in the network is the same afterwards.
    A reader that keeps being overtaken takes the lock, and makes the others wait.
    """
    for _ in range(UNLOCKED_READS):
        before = source(stored)
        try:
            answer = read(db, stored)
        except UNAVAILABLE:
            raise
        except Exception:
            if source(stored := get(db, stored.id)) == before:
                raise
        else:
            if source(stored := get(db, stored.id)) == before:
                return answer
    return db.transaction(lambda tx: read(tx, get(tx, stored.id)))


def page(db: Cypher, limit: int, cursor: str | None) -> Page[StoredNetwork]:
    """Oldest first."""
    (row,) = db(
        """RETURN COUNT { (:Network) } AS total, COLLECT {
            MATCH (n:Network) WHERE n.id > $after RETURN properties(n) ORDER BY n.id LIMIT $limit
        } AS items""",
        after=cursor or "",
        limit=limit + 1,
    )
    return Page[StoredNetwork].cut(row["items"], limit, row["total"], lambda item: item["id"])


def hold_for_edit(tx: Cypher, network: str, revisions: Collection[str] | None) -> StoredNetwork:
    """Lock a network that is at one of `revisions`, if any are asked for, and not being edited."""
    stored = get(tx, network)
    if revisions is not None and str(stored.revision) not in revisions:
        raise OutdatedError(
            f"the network is at revision {stored.revision}, which If-Match does not name; "
            "read it again, and edit that revision"
        )
    if editing := jobs.unfinished(tx, network, "edit"):
        raise ConflictError(f"job {editing[0]} is editing the network; wait for it, or cancel it")
    return stored


def rename(
    db: Database, network: str, name: str, revisions: Collection[str] | None
) -> StoredNetwork:
    """A new revision with the same graph, so that all results stay current."""

    def commit(tx: Cypher) -> StoredNetwork:
        hold_for_edit(tx, network, revisions)
        query = "MATCH (n:Network {id: $network}) SET n.name = $name, n.revision = n.revision + 1"
        tx(query, network=network, name=name)
        return get(tx, network)

    return db.transaction(commit)


def delete(db: Database, network: str) -> None:
    """Make the network vanish at once, end its jobs, and leave its graph to be dropped."""

    def vanish(tx: Cypher) -> None:
        if any(jobs.stop(tx, job) for job in jobs.unfinished(tx, network, "import")):
            return
        for row in tx("MATCH (n:Network {id: $network}) RETURN n.graph AS graph", network=network):
            lock(tx, "Graph", row["graph"])
        graph = get(tx, network).graph
        tx("MATCH (g:Graph {id: $graph}) SET g.state = 'dead'", graph=graph)
        tx("MATCH (n:Network {id: $network}) DELETE n", network=network)
        query = "MATCH (j:Job {network: $network}) SET j.stale = true RETURN collect(j.id) AS jobs"
        (row,) = tx(query, network=network)
        for job in jobs.unfinished(tx, network):
            jobs.stop(tx, job)
        jobs.discard_data(tx, row["jobs"])

    db.transaction(vanish)
