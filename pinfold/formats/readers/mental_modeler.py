"""Mental Modeler's cognitive maps. An ``.mmp`` file is XML or, from later versions, JSON."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pinfold.formats.raw.markup import Element, read_tree
from pinfold.formats.readers.attributes import Attributes, Graph
from pinfold.formats.readers.parsed import Parsed
from pinfold.network.reading import Reading

Concept = tuple[Attributes, Sequence[Attributes]]  # its own fields, and those of its relationships


def read_mental_modeler(text: str, reading: Reading, notes: list[str]) -> Parsed:
    concepts = (
        (_fields(concept), list(map(_fields, concept.find("relationships", "relationship"))))
        for concept in read_tree(text, "mentalmodeler").find("concepts", "concept")
    )
    return read_concepts(concepts, reading, notes)


def read_concepts(concepts: Iterable[Concept], reading: Reading, notes: list[str]) -> Parsed:
    graph = Graph()
    for concept, relationships in concepts:
        graph.nodes.append((concept.get("id", ""), concept))
        for each in relationships:
            # An arrow that has no value yet is saved as 0 or NaN, and drawn with a question mark.
            influence = each.get("influence", "").strip()
            weight = "?" if influence in ("", "0", "NaN") else influence
            graph.edges.append((concept.get("id", ""), each.get("id", ""), {"weight": weight}))
            graph.mutual.append(False)
    parsed = graph.parse("mmp", ("name",), reading, notes)
    return replace(parsed, source="a concept", target="its relationships", weight="'influence'")


def _fields(element: Element) -> Attributes:
    return {child.tag: child.text for child in element.children}
