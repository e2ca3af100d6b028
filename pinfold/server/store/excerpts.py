"""A few of a stored network's nodes and edges: a node's own edges, and what a picture shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import LiteralString

from pinfold.results.excerpt import Edge, Excerpt, Way
from pinfold.results.structure import Membership
from pinfold.server.records import Page, StoredNetwork
from pinfold.server.store.database import Cypher, Row

_NODE = """MATCH (n:Node {network: $network, id: $node}) USING INDEX SEEK n:Node(network, id)
    WHERE n.graph = $graph """
_WAYS: dict[Way, LiteralString] = {
    "regulators": "MATCH (n)<-[e:INFLUENCES]-(other) ",
    "targets": "MATCH (n)-[e:INFLUENCES]->(other) ",
}
_BUSIEST_FIRST = """WITH e, other ORDER BY COUNT { (other)-[:INFLUENCES]->() }
    + COUNT { (other)<-[:INFLUENCES]-() } DESC, other.id """
_EDGE = """{source: startNode(e).id, target: endNode(e).id, weight: e.weight,
    assumed_sign: e.assumed_sign IS NOT NULL}"""
_ALL = "MATCH (n:Node {graph: $graph}) WHERE n.position >= 0 "
_NAMED = """UNWIND $ids AS id MATCH (n:Node {network: $network, id: id})
    USING INDEX SEEK n:Node(network, id) WHERE n.graph = $graph """


@dataclass(frozen=True)
class StoredExcerpts:
    db: Cypher
    network: StoredNetwork

    @property
    def size(self) -> tuple[int, int]:
        return self.network.summary.nodes, self.network.summary.edges

    def among(self, ids: Sequence[str] | None) -> Excerpt:
        row = self._ask(
            (_ALL if ids is None else _NAMED)
            + """WITH collect(n) AS shown RETURN [n IN shown | properties(n)] AS nodes, COLLECT {
                UNWIND shown AS n MATCH (n)-[e:INFLUENCES]->(m) WHERE m IN shown RETURN """
            + _EDGE
            + "} AS edges",
            ids=ids,
        )
        nodes = (Membership(**{"faction": None} | node) for node in row["nodes"])
        edges = (Edge(**edge) for edge in row["edges"])
        return Excerpt(
            sorted(nodes, key=lambda node: node.id),
            sorted(edges, key=lambda edge: (edge.source, edge.target)),
        )

    def neighbours(self, node: str, way: Way, most: int) -> tuple[list[str], int]:
        listed = "WHERE other <> n " + _BUSIEST_FIRST + "WITH collect(other.id) AS ids "
        answer = "RETURN ids[..$most] AS ids, size(ids) AS total"
        row = self._ask(_NODE + _WAYS[way] + listed + answer, node=node, most=most)
        return row["ids"], row["total"]

    def edges(self, node: str, way: Way, limit: int, after: int) -> Page[Edge]:
        """Those whose other end has most edges come first."""
        listed = _BUSIEST_FIRST + "WITH collect(e) AS edges RETURN size(edges) AS total, "
        answer = "[e IN edges[$start..$start + $limit] | " + _EDGE + "] AS items"
        query = _NODE + _WAYS[way] + listed + answer
        row = self._ask(query, node=node, start=after + 1, limit=limit)
        return Page[Edge].ranked(row["items"], row["total"], after)

    def _ask(self, query: LiteralString, **given: object) -> Row:
        return self.db(query, network=self.network.id, graph=self.network.graph, **given)[0]
