"""The heads that yEd draws on an edge, in GraphML and GML, as an attribute of arrows."""

from pinfold.formats.readers.attributes import Graph

ARROWS = "yEd arrows"
_HEADS = {None: "", "none": "", "t_shape": "|"}
_HEADS |= dict.fromkeys(("standard", "delta", "white_delta", "plain", "short"), ">")
_HEADS |= dict.fromkeys(("concave", "convex"), ">")


def arrow(source: str | None, target: str | None) -> str:
    """A head that means nothing for certain keeps its name, for `signs` to give it a meaning.

    >>> arrow("standard", "t_shape"), arrow("none", "diamond")
    ('<-|', 'none/diamond')
    """
    if source not in _HEADS or target not in _HEADS:
        return f"{source or 'none'}/{target or 'none'}"
    return f"{_HEADS[source].replace('>', '<')}-{_HEADS[target]}"


def drop_plain_arrows(graph: Graph) -> None:
    """Arrows say something only if some differ from the usual one. An edge without any has that."""
    drawn = {attributes.get(ARROWS, "->") for *_, attributes in graph.edges}
    for *_, attributes in graph.edges:
        if drawn in ({"->"}, {"-"}):
            attributes.pop(ARROWS, None)
        else:
            attributes.setdefault(ARROWS, "->")
