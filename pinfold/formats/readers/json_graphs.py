"""JSON: nodes and links as NetworkX and D3 write them, Cytoscape's elements, or a table."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from pinfold.formats.raw.bounds import MOST_CELLS, MOST_LEVELS, refuse_above
from pinfold.formats.readers.attributes import Attributes, Graph
from pinfold.formats.readers.edgelist import read_edge_list
from pinfold.formats.readers.mental_modeler import read_concepts
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.readers.parts import choose_part, part_layout
from pinfold.formats.tables.headers import is_header
from pinfold.formats.tables.table import Table
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, quoted

_HOLDERS = ("data", "attributes", "metadata", "properties")  # of an element's attributes
_NO_TEXT = re.compile("[\0\ud800-\udfff]")


def read_json(text: str, reading: Reading, notes: list[str]) -> Parsed:
    found, layout = _load(text), tuple[str, ...]()
    if isinstance(found, dict) and (graphs := _objects(found, "graphs")):
        titles = [_text(graph.get("id") or graph.get("label")) for graph in graphs]
        chosen = choose_part(titles, reading.part, "graph")
        found, layout = graphs[chosen], part_layout(titles, chosen, "graph")
    elif reading.part is not None:
        raise InputError("this JSON holds one network; leave out `part`")
    parsed = _read(found, reading, notes)
    return replace(parsed, layout=(*layout, *parsed.layout))


def _read(found: Any, reading: Reading, notes: list[str]) -> Parsed:
    if isinstance(found, list) and any(isinstance(it, dict) and "data" in it for it in found[:1]):
        found = {"elements": found}
    if isinstance(found, dict):
        if isinstance(inner := found.get("graph"), dict) and "nodes" in inner:
            found = inner
        if "concepts" in found:
            concepts = (
                (_attributes(concept), list(map(_attributes, _objects(concept, "relationships"))))
                for concept in _objects(found, "concepts")
            )
            return read_concepts(concepts, reading, notes)
        if not {"elements", "nodes", "edges", "links"}.isdisjoint(found):
            graph = _graph(found)
            names = ("name", "label") if graph.is_numbered else ()
            return graph.parse("json", names, reading, notes)
    parsed = read_edge_list(replace(_table(found), meanings=reading.meanings), reading, notes)
    return replace(parsed, format="json", layout=("a table",))


def _load(text: str) -> Any:
    """Numbers stay as they are written, as they do in any table."""
    bare = pl.Series([text]).str.replace_all(r'"(?:[^"\\]|\\.)*"|[^"\[\]{}]+', "")[0]
    marks = np.frombuffer(bare.encode(), np.uint8)
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    refuse_above(MOST_LEVELS, steps.cumsum(dtype=np.int32).max(initial=0), "levels of nesting")
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: the JSON is broken ({error.msg}); mend it, or export it again"
        ) from None


def _graph(found: dict[str, Any]) -> Graph:
    nodes, edges = _elements(found)
    options = found.get("options")  # where Graphology says it
    is_mutual = _text(found.get("directed")).lower() in ("false", "0")
    is_mutual |= isinstance(options, dict) and options.get("type") == "undirected"
    # Without ids, links name the nodes by their places, or by their names.
    ends = {edge.get("source") for edge in edges}
    name = next((key for key in ("id", "key") if any(key in node for node in nodes)), None)
    if name is None and not ends <= set(map(str, range(len(nodes)))):
        name = "name"
    graph = Graph([(node.get(name, "") if name else str(k), node) for k, node in enumerate(nodes)])
    if "adjacency" in found:  # it lists an undirected edge at both its ends
        edges, is_mutual = _adjacent(found["adjacency"], [key for key, _ in graph.nodes]), False
    for number, edge in enumerate(edges, 1):
        pair = ("source", "target") if "source" in edge else ("from", "to")
        if not edge.keys() >= set(pair):
            raise InputError(f"edge {number} lacks its source or its target; give it both")
        source, target = map(edge.pop, pair)
        directed = edge.pop("directed", "false" if is_mutual else "true")
        graph.edges.append((source, target, edge))
        graph.mutual.append(directed.lower() in ("false", "0"))
    if not nodes:
        named = dict.fromkeys(end.strip() for edge in graph.edges for end in edge[:2])
        graph.nodes = [(key, {}) for key in named]
    return graph


def _elements(found: dict[str, Any]) -> tuple[list[Attributes], list[Attributes]]:
    """The nodes and the edges."""
    if isinstance(found.get("elements"), list):
        mixed = list(map(_attributes, _objects(found, "elements")))
        edges = [each for each in mixed if each.keys() >= {"source", "target"}]
        return [each for each in mixed if not each.keys() >= {"source", "target"}], edges
    if isinstance(found.get("elements"), dict):
        found = found["elements"]
    lists = [name for name in ("edges", "links", "adjacency") if name in found]
    if len(lists) != 1:
        raise InputError("expected one list of 'edges' or of 'links' in the JSON; export it again")
    nodes = found.get("nodes", [])
    if isinstance(nodes, dict):  # by id
        nodes = [_attributes(node) | {"id": key} for key, node in nodes.items()]
    elif isinstance(nodes, list):
        nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    edges = [] if lists == ["adjacency"] else list(map(_attributes, _objects(found, lists[0])))
    return list(map(_attributes, _objects({"nodes": nodes}, "nodes"))), edges


def _adjacent(lists: Any, keys: list[str]) -> list[Attributes]:
    if not isinstance(lists, list) or len(lists) != len(keys):
        raise InputError("'adjacency' should have a list for each node; export the JSON again")
    return [
        {"source": key, "target": edge.pop("id", "")} | edge
        for key, each in zip(keys, lists, strict=True)
        for edge in map(_attributes, _objects({"adjacency": each}, "adjacency"))
    ]


def _table(found: Any) -> Table:
    """Rows of edges, or their columns as pandas writes them."""
    rows: list[Attributes] = []
    if isinstance(found, list) and all(isinstance(row, dict) for row in found):
        rows = list(map(_attributes, found))
    elif isinstance(found, dict) and all(isinstance(column, dict) for column in found.values()):
        by_index: dict[str, Attributes] = {}
        for name, column in found.items():
            for index, value in column.items():
                by_index.setdefault(index, {})[_text(name)] = _text(value)
        rows = list(by_index.values())
    names = list(dict.fromkeys(name for row in rows for name in row))
    if not is_header(names):
        raise InputError(
            "this JSON has no nodes and links, no Cytoscape elements, and no rows with a source "
            "and a target; save the network as one of these, as a table or as GraphML"
        )
    refuse_above(MOST_CELLS, len(names) * len(rows), "cells")
    columns = [pl.Series(name, [row.get(name) for row in rows], pl.String) for name in names]
    return Table.of_columns(columns, "row")


def _objects(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    found = parent.get(name) or []
    if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
        raise InputError(f"{quoted(name)} should be a list of objects; export the JSON again")
    return found


def _attributes(element: Any) -> Attributes:
    if not isinstance(element, dict):
        return {}
    held = [name for name in _HOLDERS if isinstance(element.get(name), dict)]
    inner = {key: value for name in held for key, value in element[name].items()}
    # Beside Cytoscape's data stands only how an element is drawn.
    outer = {key: value for key, value in element.items() if key not in held}
    both = inner if "source" in inner and "data" in held else inner | outer
    return {_text(key): _text(value) for key, value in both.items() if value is not None}


def _text(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    if _NO_TEXT.search(value):
        raise InputError(f"{quoted(value)} in the JSON is no valid text; mend it")
    return value
