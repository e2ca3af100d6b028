"""Pages of a network's nodes: by filter, upstream and downstream."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import LiteralString

from pinfold.server.records import NotFoundError, Page, StoredNetwork, StoredNode
from pinfold.server.store.database import Cypher
from pinfold.support.errors import quoted

# Each filter's way into an index. The narrowest one that is given is taken.
_BY_ID = "MATCH (n:Node {network: $network, id: $filters.id}) USING INDEX n:Node(network, id)"
_BY_COMPONENT = """MATCH (c:Component {graph: $graph, id: $filters.component})
    MATCH (n:Node {graph: $graph}) WHERE c.first <= n.position < c.first + c.size WITH n"""
_ALL = "MATCH (n:Node)"
_MATCHING = """ WHERE n.graph = $graph AND n.position > $after
    AND all(key IN keys($filters) WHERE n[key] = $filters[key]) """

# Followed by DISTINCT and with a lower bound of 0, a variable-length pattern is a breadth-first
# search. Otherwise Neo4j lists every path, and never ends.
_REACH = """MATCH (start:Component {graph: $graph, id: $component}) MATCH """
_REACHED = " WITH DISTINCT c ORDER BY c.first RETURN collect(c.first) AS a, collect(c.size) AS b"
UPSTREAM: LiteralString = _REACH + "(start)<-[:FEEDS*0..]-(c)" + _REACHED
DOWNSTREAM: LiteralString = _REACH + "(start)-[:FEEDS*0..]->(c)" + _REACHED


def page(
    db: Cypher, network: StoredNetwork, filters: Mapping[str, object], limit: int, after: int
) -> Page[StoredNode]:
    """The nodes whose properties equal `filters`, by level and component."""
    start = _BY_ID if "id" in filters else _BY_COMPONENT if "component" in filters else _ALL
    where = {"network": network.id, "graph": network.graph, "filters": filters}
    total = network.summary.nodes
    if filters:
        total = db(start + _MATCHING + "RETURN count(n) AS total", after=-1, **where)[0]["total"]
    (row,) = db(
        start
        + _MATCHING
        + "WITH n ORDER BY n.graph, n.position LIMIT $limit RETURN collect(properties(n)) AS items",
        after=after,
        limit=limit + 1,
        **where,
    )
    return Page[StoredNode].cut(row["items"], limit, total, lambda item: item["position"])


def reached(
    db: Cypher, network: StoredNetwork, node: str, way: LiteralString, limit: int, after: int
) -> Page[StoredNode]:
    """The nodes `UPSTREAM` or `DOWNSTREAM` of a node, found on the stored condensation."""
    found = page(db, network, {"id": node}, limit=1, after=-1).items
    if not found:
        raise NotFoundError(f"the network has no node {quoted(node)}; ids are case-sensitive")
    spans = _spans(_Search(network.graph, found[0].component, way, db))
    ranks = range(after + 1, min(after + 1 + limit, spans.total))
    (row,) = db(
        """UNWIND $positions AS position MATCH (n:Node {graph: $graph, position: position})
        WITH n ORDER BY n.position RETURN collect(properties(n)) AS items""",
        graph=network.graph,
        positions=[spans.position(rank) for rank in ranks],
    )
    cursor = str(ranks[-1]) if ranks.stop < spans.total else None
    return Page[StoredNode](items=row["items"], total=spans.total, next=cursor)


@dataclass(frozen=True)
class _Spans:
    """A set of components, as the ranges of positions that their nodes have."""

    firsts: list[int]
    ranks: list[int]  # how many nodes come before each range, and then the total

    @property
    def total(self) -> int:
        return self.ranks[-1]

    def position(self, rank: int) -> int:
        span = bisect_right(self.ranks, rank) - 1
        return self.firsts[span] + rank - self.ranks[span]


@dataclass(frozen=True)
class _Search:
    graph: str
    component: int
    way: LiteralString
    db: Cypher = field(compare=False)


# A graph never changes, so the pages after the first need not search again.
@lru_cache(maxsize=32)
def _spans(search: _Search) -> _Spans:
    (row,) = search.db(search.way, graph=search.graph, component=search.component)
    return _Spans(row["a"], [0, *accumulate(row["b"])])
