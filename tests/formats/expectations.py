"""Short ways to say what a file must give."""

import re

from pinfold.formats.detection import parse_network
from pinfold.network.reading import Reading


def read(content, name="", **options):
    data = content.encode() if isinstance(content, str) else content
    return parse_network(data, Reading.parse(options), name)


def edges_of(network):
    """Such as {"a>b": -1}, with None for an unknown sign."""
    ends = zip(network.ids[network.sources], network.ids[network.targets], strict=True)
    weights = zip(network.weights, network.assumed, strict=True)
    return {
        ">".join(pair): None if assumed else weight
        for pair, (weight, assumed) in zip(ends, weights, strict=True)
    }


def spelt(edges):
    """The same of a text such as "a>b, b>c -2, c>a ?"."""
    found = (
        re.fullmatch(r"(.*?)(?: (-?[\d.]+|\?))?", edge).groups("1") for edge in edges.split(", ")
    )
    return {pair: None if weight == "?" else float(weight) for pair, weight in found}
