"""The merged condensation of a stored network: `pinfold.overview`, in Cypher."""

from pinfold.overview import DEEPEST, FEW, LARGEST, large
from pinfold.results.overview import Group, Link, Overview
from pinfold.results.plans import Plan
from pinfold.store.database import Cypher, Row
from pinfold.store.records import StoredNetwork

_APART = """MATCH (c:Component {graph: $graph}) WHERE c.id >= 0 AND c.size >= $least
RETURN c.id AS id ORDER BY c.size DESC, c.id LIMIT $most"""

# Components are numbered from 0, so a list in their order serves as a map from them.
_MERGED = """CALL () {
    MATCH (c:Component {graph: $graph}) WHERE c.id >= 0 RETURN c, 0 AS inside, [] AS pins
  UNION ALL
    UNWIND [[$guaranteed, false], [$pins, true]] AS marked UNWIND marked[0] AS id
    MATCH (n:Node {network: $network, id: id}) USING INDEX n:Node(network, id)
    WHERE n.graph = $graph
    WITH n.component AS component, sum(toInteger(NOT marked[1])) AS inside,
        collect(CASE WHEN marked[1] THEN id END) AS pins
    MATCH (c:Component {graph: $graph, id: component}) RETURN c, inside, pins
}
WITH c, sum(inside) AS inside, max(pins) AS pins ORDER BY c.id
WITH collect([c, inside, pins]) AS rows, collect(CASE WHEN c.id IN $apart THEN [c.id] ELSE [
    CASE WHEN c.level < $deepest THEN c.level ELSE $deepest END,
    c.kind, c.root, pins <> [], inside > 0, inside = c.size
] END) AS likeness
CALL (rows, likeness) {
    UNWIND rows AS row
    WITH row[0] AS c, row[1] AS inside, row[2] AS pins
    WITH likeness[c.id] AS key, min(c.id) AS first, max(c.level) AS last_level,
        count(*) AS components, sum(c.size) AS nodes, sum(inside) AS guaranteed,
        collect(nullIf(pins, [])) AS pins
    MATCH (c:Component {graph: $graph, id: first})
    MATCH (n:Node {graph: $graph, position: c.first})
    RETURN collect(c {.id, .level, .kind, .factions, node: n.id, leader: n.leader,
        key, last_level, components, nodes, guaranteed, pins}) AS groups
}
CALL (likeness) {
    MATCH (c:Component {graph: $graph})-[:FEEDS]->(d) WHERE c.id >= 0
    WITH likeness[c.id] AS source, likeness[d.id] AS target, count(*) AS pairs
    WHERE source <> target RETURN collect([source, target, pairs]) AS links
}
RETURN groups, links"""


def overview(db: Cypher, network: StoredNetwork, plan: Plan | None) -> Overview:
    """The marks come from the plan itself, whatever later jobs wrote to the nodes."""
    summary = network.summary
    least, most = (1, FEW) if summary.components <= FEW else (large(summary.nodes), LARGEST)
    apart = db(_APART, graph=network.graph, least=least, most=most)
    (row,) = db(
        _MERGED,
        network=network.id,
        graph=network.graph,
        apart=[each["id"] for each in apart],
        deepest=DEEPEST,
        guaranteed=list(plan.guaranteed) if plan else [],
        pins=list({pin.node for pin in plan.pins}) if plan else [],
    )
    ids = {tuple(group["key"]): group["id"] for group in row["groups"]}
    links = sorted((ids[tuple(u)], ids[tuple(v)], pairs) for u, v, pairs in row["links"])
    groups = sorted(row["groups"], key=lambda group: group["id"])
    return Overview(
        groups=tuple(_group(group, planned=plan is not None) for group in groups),
        links=tuple(Link(source=u, target=v, pairs=pairs) for u, v, pairs in links),
    )


def _group(row: Row, *, planned: bool) -> Group:
    split = row["components"] == 1 and row["kind"] == "balanced"
    tidied = {
        "factions": row["factions"] if split else (),
        "pins": sorted(node for nodes in row["pins"] for node in nodes),
        "guaranteed": row["guaranteed"] if planned else None,
    }
    return Group.model_validate(row | tidied)
