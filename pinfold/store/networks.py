"""The list of networks: publish, find and delete them."""

from collections.abc import Collection
from dataclasses import dataclass

from pinfold.errors import quoted
from pinfold.network import Network
from pinfold.results.structure import Analysis
from pinfold.store.database import Cypher, Database
from pinfold.store.records import ConflictError, NotFoundError, Page, StoredNetwork


def publish(tx: Cypher, graph: str, name: str, network: Network, summary: Analysis) -> None:
    """Make a whole draft appear as a network."""
    published = tx(
        """MATCH (g:Graph {id: $graph}) SET g.lock = true REMOVE g.lock
        WITH g WHERE g.state = 'draft' SET g.state = 'live'
        CREATE (n:Network {id: g.network, graph: g.id, revision: 1, created: datetime()})
        SET n += $properties RETURN n.id""",
        graph=graph,
        properties={
            "name": name,
            "leaders": list(network.leaders),
            "reading": network.reading.model_dump_json(),
            "summary": summary.model_dump_json(),
            "fingerprint": network.fingerprint,
        },
    )
    if not published:
        raise ConflictError("the draft was dropped before it could be published")


def get(db: Cypher, network: str) -> StoredNetwork:
    for row in db("MATCH (n:Network {id: $network}) RETURN properties(n) AS n", network=network):
        return StoredNetwork(**row["n"])
    importing = db(
        """MATCH (j:Job {network: $network, kind: 'import'})
        WHERE j.status IN ['queued', 'running'] RETURN j.id AS job""",
        network=network,
    )
    hint = f" yet; wait for job {importing[0]['job']}" if importing else "; see /v1/networks"
    raise NotFoundError(f"there is no network {quoted(network)}{hint}")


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


def delete(db: Database, network: str) -> None:
    """Make the network vanish at once, end its jobs, and leave its graph to be dropped."""

    def vanish(tx: Cypher) -> None:
        get(tx, network)
        tx(
            """MATCH (n:Network {id: $network}) SET n.lock = true
            WITH n MATCH (g:Graph {id: n.graph}) SET g.state = 'dead' DELETE n""",
            network=network,
        )
        tx(
            """MATCH (j:Job {network: $network}) SET j.lock = true REMOVE j.lock
            FOREACH (data IN [(j)-[:TAKES|GAVE]->(data) | data] | DETACH DELETE data)
            WITH j WHERE j.status IN ['queued', 'running']
            SET j.status = 'cancelled', j.finished = datetime()""",
            network=network,
        )

    db.transaction(vanish)


@dataclass(frozen=True)
class StoredRoster:
    """Lets a job's options be checked against a network without loading it."""

    db: Cypher
    network: StoredNetwork

    @property
    def leaders(self) -> tuple[str, ...]:
        return self.network.leaders

    @property
    def fingerprint(self) -> str:
        return self.network.fingerprint

    def unknown(self, ids: Collection[str]) -> list[str]:
        if not ids:
            return []
        rows = self.db(
            """UNWIND $ids AS id WITH id WHERE NOT EXISTS {
                MATCH (n:Node {network: $network, id: id}) USING INDEX n:Node(network, id)
                WHERE n.graph = $graph
            } RETURN id""",
            ids=list(ids),
            network=self.network.id,
            graph=self.network.graph,
        )
        return [row["id"] for row in rows]

    def other_followers(self, ids: Collection[str]) -> list[str]:
        if len({*ids, *self.leaders}) == self.network.summary.nodes:
            return []
        (row,) = self.db(
            """MATCH (n:Node {graph: $graph}) WHERE n.position >= 0 AND NOT n.leader
            RETURN collect(n.id) AS followers""",
            graph=self.network.graph,
        )
        return [follower for follower in row["followers"] if follower not in ids]
