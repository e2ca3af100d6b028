"""GEXF, the format of Gephi."""

from collections.abc import Iterator

from pinfold.formats.raw.markup import Element, read_tree
from pinfold.formats.readers.attributes import Attributes, Graph
from pinfold.formats.readers.parsed import Parsed
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

_UNDIRECTED = {"directed": False, "undirected": True, "mutual": True}
_IN_TIME = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")


def read_gexf(text: str, reading: Reading, notes: list[str]) -> Parsed:
    found = list(read_tree(text, "gexf").find("graph"))
    if len(found) != 1:
        raise InputError(f"expected one graph in the GEXF, found {len(found)}; export it again")
    (root,) = found
    default = root.attributes.get("defaultedgetype", "undirected")  # as the schema has it
    if default.lower() not in _UNDIRECTED:
        raise root.error(f"{quoted(default)} does not say whether edges are directed; mend it")
    if root.attributes.get("mode") == "dynamic":
        notes.append("the graph changes over time, and its edges of all times were read")

    graph = Graph()
    titles, defaults = _declared(root)
    for element in _nodes_and_edges(root):
        if element.tag == "node":
            graph.nodes.append((element.required("id"), element.attributes))
            continue
        source, target = element.required("source"), element.required("target")
        own = element.attributes
        # NetworkX puts whatever an edge calls its type where the direction belongs.
        kind = own.pop("type") if own.get("type", "").lower() in _UNDIRECTED else default
        kept = {name: own[name] for name in own if name not in ("source", "target", *_IN_TIME)}
        graph.edges.append((source, target, defaults | kept | _values(element, titles)))
        graph.mutual.append(_UNDIRECTED[kind.lower()])
    if any("weight" in attributes for *_, attributes in graph.edges):
        for *_, attributes in graph.edges:
            attributes.setdefault("weight", "1")  # Gephi leaves that one out
    return graph.parse("gexf", ("label",) if graph.is_numbered else (), reading, notes)


def _nodes_and_edges(parent: Element) -> Iterator[Element]:
    """A node may hold further ones."""
    for node in parent.find("nodes", "node"):
        yield node
        yield from _nodes_and_edges(node)
    yield from parent.find("edges", "edge")


def _declared(root: Element) -> tuple[dict[str, str], Attributes]:
    """The title of each attribute of edges by its id, and their defaults by title."""
    titles, defaults = {}, {}
    for group in root.find("attributes"):
        for each in group.find("attribute") if group.attributes.get("class") == "edge" else ():
            title = titles[each.required("id")] = each.attributes.get("title", each.required("id"))
            for default in each.find("default"):
                defaults[title] = default.text
    return titles, defaults


def _values(edge: Element, titles: dict[str, str]) -> Attributes:
    values: Attributes = {}
    for each in edge.find("attvalues", "attvalue"):
        key = each.attributes.get("id") or each.required("for")  # GEXF 1.0 says id
        title, value = titles.get(key, key), each.required("value")
        if values.setdefault(title, value) != value:
            raise each.error(f"{quoted(title)} changes over time; export the graph of one time")
    return values
