"""Read GraphML as a stream."""

from dataclasses import replace

from pinfold.formats.raw.markup import Element, stream
from pinfold.formats.readers.attributes import Attributes, Graph
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.readers.parts import choose_part, part_layout
from pinfold.formats.readers.yed import ARROWS, arrow, drop_plain_arrows
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

_UNDIRECTED = {"undirected": True, "false": True, "0": True}
_UNDIRECTED |= {"directed": False, "true": False, "1": False}


def read_graphml(text: str, reading: Reading, notes: list[str]) -> Parsed:
    reader = _Reader()
    stream(text, "graphml", reader.opened, reader.closed)
    if not reader.graphs:
        raise InputError("the GraphML holds no graph; export it again")
    chosen = choose_part(reader.titles, reading.part, "graph")
    graph = reader.graphs[chosen]
    drop_plain_arrows(graph)
    names = ["name", "label", "Label"]
    if reader.has_former_ids:
        # igraph numbers the nodes anew, and keeps the ids that it has read, with & still escaped.
        names.append("id")
        for _, attributes in graph.nodes:
            attributes["id"] = attributes.get("id", "").replace("&#38;", "&")
    parsed = graph.parse("graphml", names if graph.is_numbered else (), reading, notes)
    return replace(parsed, layout=(*part_layout(reader.titles, chosen, "graph"), *parsed.layout))


class _Reader:
    def __init__(self) -> None:
        self.graphs: list[Graph] = []
        self.titles: list[str] = []
        self.has_former_ids = False
        self._path: list[str] = []
        self._owners: list[Attributes] = []  # of the open nodes and edges
        self._undirected: list[bool] = []  # of the open graphs
        self._names: dict[str, str] = {}
        self._edge_defaults: Attributes = {}
        self._key: Attributes = {}  # the <key> that was opened last

    def opened(self, element: Element) -> None:
        given = element.attributes
        in_data = "data" in self._path  # where drawing programs keep markup of their own
        self._path.append("" if in_data else element.tag)
        match self._path[-1]:
            case "key":
                self._key, key = given, element.required("id")
                self._names[key] = given.get("attr.name", "" if "yfiles.type" in given else key)
                self.has_former_ids |= (self._names[key], given.get("attr.type")) == (
                    "id",
                    "string",
                )
            case "graph":
                if not self._undirected:
                    self.graphs.append(Graph())
                    self.titles.append(given.get("id", ""))
                self._undirected.append(_is_undirected(element, "edgedefault", "directed"))
            case "node" | "edge" if not self._undirected:
                raise element.error(
                    f"this {element.tag} stands outside any graph; move it into one"
                )
            case "node":
                self._owners.append({})
                self.graphs[-1].nodes.append((element.required("id"), self._owners[-1]))
            case "edge":
                self._owners.append(dict(self._edge_defaults))
                source, target = element.required("source"), element.required("target")
                self.graphs[-1].edges.append((source, target, self._owners[-1]))
                default = "false" if self._undirected[-1] else "true"
                self.graphs[-1].mutual.append(_is_undirected(element, "directed", default))
            case "hyperedge":
                raise element.error(
                    "a hyperedge has no direction of influence; replace it by edges"
                )

    def closed(self, element: Element) -> None:
        match self._path.pop():
            case "graph":
                self._undirected.pop()
            case "node" | "edge":
                self._owners.pop()
            case "data" if self._path[-1] in ("node", "edge"):
                key = element.attributes.get("key", "")
                if name := self._names.get(key, key):
                    self._owners[-1][name] = element.text
            case "default" if self._key.get("for", "all") in ("edge", "all"):
                if name := self._names.get(self._key.get("id", ""), ""):
                    self._edge_defaults[name] = element.text
            case "" if self._owners:
                self._read_drawing(element)

    def _read_drawing(self, element: Element) -> None:
        """yEd has names and signs only in what it draws."""
        owner = self._owners[-1]
        if element.tag in ("NodeLabel", "EdgeLabel") and element.text.strip():
            owner.setdefault("label", element.text)
        elif element.tag == "Arrows":
            owner[ARROWS] = arrow(*(element.attributes.get(end) for end in ("source", "target")))


def _is_undirected(element: Element, attribute: str, default: str) -> bool:
    word = element.attributes.get(attribute, default)
    if word.lower() not in _UNDIRECTED:
        raise element.error(f"{quoted(word)} does not say whether edges are directed; mend it")
    return _UNDIRECTED[word.lower()]
