"""Read GraphML as a stream, with no entity ever resolved."""

import re
from typing import NoReturn
from xml.parsers import expat

from pinfold.formats.raw.bounds import MOST_LEVELS, refuse_above
from pinfold.formats.readers.attributes import Attributes, Graph, required
from pinfold.formats.readers.parsed import Parsed
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

_UNDIRECTED = {"undirected": True, "false": True, "0": True}
_UNDIRECTED |= {"directed": False, "true": False, "1": False}


def read_graphml(text: str, reading: Reading, notes: list[str]) -> Parsed:
    graph = _Reader().read(text.lstrip())
    # igraph, Cytoscape and Gephi number the nodes, and keep their names in an attribute.
    numbered = all(re.fullmatch(r"(n?\d+(::)?)+", key[:20]) for key, _ in graph.nodes)
    return graph.parse("graphml", ("name", "label", "Label") if numbered else (), reading, notes)


class _Reader:
    def __init__(self) -> None:
        self._graph = Graph()
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._path: list[str] = []
        self._owners: list[Attributes] = []  # of the open nodes and edges
        self._undirected: list[bool] = []  # of the open graphs
        self._names: dict[str, str] = {}
        self._edge_defaults: Attributes = {}
        self._key: Attributes = {}  # the <key> or <data> that was opened last
        self._text: list[str] = []
        self._seen_graph = False

    def read(self, text: str) -> Graph:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.StartDoctypeDeclHandler = lambda *_: self._refuse(
            "entities are not resolved; remove the DOCTYPE"
        )
        try:
            self._parser.Parse(text, True)
        except expat.ExpatError as error:
            raise InputError(f"the XML is broken ({error}); mend it, or export it again") from None
        return self._graph

    def _start(self, name: str, given: Attributes) -> None:
        tag, line = name.rpartition(" ")[2], self._parser.CurrentLineNumber
        if not self._path and tag != "graphml":
            self._refuse(f"this is XML of the kind {quoted(tag)}; export it as GraphML")
        in_data = "data" in self._path  # where drawing programs keep markup of their own
        self._path.append("" if in_data else tag)
        refuse_above(MOST_LEVELS, len(self._path), "levels of nesting")
        self._text.clear()
        match self._path[-1]:
            case "key":
                self._key, key = given, required(given, "id", tag, line)
                self._names[key] = given.get("attr.name", "" if "yfiles.type" in given else key)
            case "data":
                self._key = given
            case "graph":
                if self._seen_graph and not self._undirected:
                    self._refuse("a second graph starts; save each in its own file")
                self._seen_graph = True
                self._undirected.append(self._is_undirected(given.get("edgedefault", "directed")))
            case "node":
                self._owners.append({})
                self._graph.nodes.append((required(given, "id", tag, line), self._owners[-1]))
            case "edge":
                self._owners.append(dict(self._edge_defaults))
                source, target = (required(given, end, tag, line) for end in ("source", "target"))
                self._graph.edges.append((source, target, self._owners[-1]))
                default = "false" if any(self._undirected[-1:]) else "true"
                self._graph.mutual.append(self._is_undirected(given.get("directed", default)))
            case "hyperedge":
                self._refuse("a hyperedge has no direction of influence; replace it by edges")

    def _end(self, _name: str) -> None:
        match self._path.pop():
            case "graph":
                self._undirected.pop()
            case "node" | "edge":
                self._owners.pop()
            case "data" if self._path[-1] in ("node", "edge"):
                key = self._key.get("key", "")
                if name := self._names.get(key, key):
                    self._owners[-1][name] = "".join(self._text)
            case "default" if self._key.get("for", "all") in ("edge", "all"):
                if name := self._names.get(self._key.get("id", ""), ""):
                    self._edge_defaults[name] = "".join(self._text)

    def _is_undirected(self, word: str) -> bool:
        if word.lower() not in _UNDIRECTED:
            self._refuse(f"{quoted(word)} does not say whether edges are directed; mend it")
        return _UNDIRECTED[word.lower()]

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"line {self._parser.CurrentLineNumber}: {cause}")
