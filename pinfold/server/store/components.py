"""A network's components, and its two condensations."""

from collections.abc import Mapping

from pinfold.results.structure import Vertex
from pinfold.server.records import NotFoundError, Page, StoredComponent, StoredNetwork
from pinfold.server.store.database import Cypher

_MATCHING = """MATCH (c:Component {graph: $graph}) WHERE c.id > $after
    AND all(key IN keys($filters) WHERE c[key] = $filters[key]) """

_CLASSIC = """MATCH (c:Component {graph: $graph}) WHERE c.id > $after
WITH c ORDER BY c.graph, c.id LIMIT $limit
RETURN c {.level, .kind, .size, .root, key: c.id, id: toString(c.id), component: c.id,
    faction: null,
    feeds: COLLECT { MATCH (c)-[:FEEDS]->(d) RETURN toString(d.id) ORDER BY d.id }} AS vertex"""
# A faction's key is twice its component's number, plus 1 for the faction -1.
_SIGNED = """MATCH (c:Component {graph: $graph}) WHERE c.id >= $after / 2
WITH c ORDER BY c.graph, c.id LIMIT $limit + 1
UNWIND [[0], [1], [1, -1]][size(c.factions)] AS side
WITH c, side, 2 * c.id + toInteger(side < 0) AS key WHERE key > $after
WITH c, side, key, toString(c.id) + ['', '+', '-'][side] AS id ORDER BY key LIMIT $limit
RETURN c {.level, .kind, .root, key: key, id: id, component: c.id, faction: nullIf(side, 0),
    size: coalesce(c.factions[key % 2], c.size),
    feeds: COLLECT {
        MATCH (n:Node {graph: $graph})
        WHERE c.first <= n.position < c.first + c.size AND coalesce(n.faction, 0) = side
        MATCH (n)-[:INFLUENCES]->(m)
        WITH DISTINCT m.component AS fed, coalesce(m.faction, 0) AS fedSide
        WHERE fed <> c.id OR fedSide <> side
        RETURN toString(fed) + ['', '+', '-'][fedSide] ORDER BY fed, fedSide DESC
    }} AS vertex"""


def get(db: Cypher, network: StoredNetwork, component: int) -> StoredComponent:
    query = "MATCH (c:Component {graph: $graph, id: $id}) RETURN properties(c) AS c"
    for row in db(query, graph=network.graph, id=component):
        return StoredComponent(**row["c"])
    last = network.summary.components - 1
    raise NotFoundError(f"the network has no component {component}; they run from 0 to {last}")


def page(
    db: Cypher, network: StoredNetwork, filters: Mapping[str, object], limit: int, after: int
) -> Page[StoredComponent]:
    where = {"graph": network.graph, "filters": filters}
    total = network.summary.components
    if filters:
        total = db(_MATCHING + "RETURN count(c) AS total", after=-1, **where)[0]["total"]
    (row,) = db(
        _MATCHING
        + "WITH c ORDER BY c.graph, c.id LIMIT $limit RETURN collect(properties(c)) AS items",
        after=after,
        limit=limit + 1,
        **where,
    )
    return Page[StoredComponent].cut(row["items"], limit, total, lambda item: item["id"])


def condensation(
    db: Cypher, network: StoredNetwork, limit: int, after: int, *, signed: bool
) -> Page[Vertex]:
    """The classic condensation is stored. The signed one follows from the nodes' factions."""
    rows = db(_SIGNED if signed else _CLASSIC, graph=network.graph, after=after, limit=limit + 1)
    total = network.summary.components + (network.summary.balanced if signed else 0)
    vertices = [row["vertex"] for row in rows]
    return Page[Vertex].cut(vertices, limit, total, lambda vertex: vertex["key"])
