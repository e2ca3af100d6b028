"""Read GML. NetworkX's reader refuses repeated edges and any letter outside ASCII."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace

from pinfold.formats.raw.bounds import MOST_LEVELS, refuse_above
from pinfold.formats.readers.attributes import Attributes, Graph
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.readers.parts import choose_part, part_layout
from pinfold.formats.readers.yed import ARROWS, arrow, drop_plain_arrows
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[^\s\[\]"]+|\S')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(text: str, reading: Reading, notes: list[str]) -> Parsed:
    graphs = list(_graphs(text))
    if not graphs:
        raise InputError("found no graph [...]; if this is no GML, set `format`")
    titles = [own.get("name") or own.get("label", "") for _, own in graphs]
    chosen = choose_part(titles, reading.part, "graph")
    graph, own = graphs[chosen]
    directed = own.get("directed", "0")  # GML's default
    if directed not in ("0", "1"):
        raise InputError(f"'directed' is {quoted(directed)}; make it 1 or 0")
    # Gephi says it of each edge.
    graph.mutual = [each.pop("directed", directed) == "0" for *_, each in graph.edges]
    drop_plain_arrows(graph)
    parsed = graph.parse("gml", ("name", "label"), reading, notes)
    return replace(parsed, layout=(*part_layout(titles, chosen, "graph"), *parsed.layout))


def _graphs(text: str) -> Iterator[tuple[Graph, Attributes]]:
    """Each graph, with its own attributes."""
    graph, drawn = Graph(), Attributes()
    for path, line, attributes in _lists(text):
        if path == ("graph", "node"):
            graph.nodes.append((_required(attributes, "id", "node", line), attributes))
        elif path == ("graph", "edge"):
            source, target = (
                _required(attributes, end, "edge", line) for end in ("source", "target")
            )
            del attributes["source"], attributes["target"]
            graph.edges.append((source, target, attributes | drawn))
            drawn = {}
        elif path == ("graph", "edge", "graphics"):
            if any(heads := [attributes.get(end) for end in ("sourcearrow", "targetarrow")]):
                drawn = {ARROWS: arrow(*heads)}
        elif path == ("graph",):
            yield graph, attributes
            graph = Graph()


def _required(attributes: Attributes, name: str, of: str, line: int) -> str:
    if name not in attributes:
        raise InputError(f"line {line}: this {of} has no {name}; give it one")
    return attributes[name]


def _lists(text: str) -> Iterator[tuple[tuple[str, ...], int, Attributes]]:
    """Each ``key [...]`` as it closes: the keys that lead to it, its line and its plain values."""
    path: list[str] = []
    values: list[Attributes] = [{}]
    key, line, seen = None, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            yield tuple(path), line, values.pop()
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token.lower()
        elif key is None or token in ("]", '"'):
            raise InputError(f"line {line}: did not expect {quoted(token)} in GML; mend the file")
        elif token == "[":
            path.append(key)
            values.append({})
            key = None
            refuse_above(MOST_LEVELS, len(path), "levels of nesting")
        else:
            if key in values[-1] and key in ("id", "source", "target", "weight", "sign", "value"):
                raise InputError(f"line {line}: {quoted(key)} is given twice; keep one")
            values[-1][key] = _ENTITY.sub(lambda found: html.unescape(found[0]), token.strip('"'))
            key = None
    if path or key:
        raise InputError("the GML ends before its last bracket; the file may be cut short")
