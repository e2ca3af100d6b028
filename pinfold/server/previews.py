"""How an upload was read, so that a misreading is seen before it is stored."""

import numpy as np
from pydantic import Field

from pinfold.network.network import Network
from pinfold.network.origin import Origin
from pinfold.support.records import Record

SAMPLED_EDGES = 6


class Influence(Record):
    """The source influences the target."""

    source: str
    target: str
    weight: float
    assumed: bool = Field(description="Was its sign assumed, as the data gives none?")


class Preview(Record):
    """What an import would store."""

    warnings: tuple[str, ...] = ()
    nodes: int
    edges: int
    negative_edges: int
    unknown_sign_edges: int
    leaders: int
    origin: Origin | None
    sample: tuple[Influence, ...] = Field(description="A few edges, after all reading options.")


def preview(network: Network) -> Preview:
    count = len(network.weights)
    edges = np.linspace(0, count - 1, min(count, SAMPLED_EDGES)).astype(np.int64)
    return Preview(
        nodes=len(network),
        edges=count,
        negative_edges=int((network.weights < 0).sum()),
        unknown_sign_edges=int(network.assumed.sum()),
        leaders=len(network.leaders),
        origin=network.origin,
        sample=tuple(
            Influence(
                source=network.ids[network.sources[edge]],
                target=network.ids[network.targets[edge]],
                weight=network.weights[edge],
                assumed=bool(network.assumed[edge]),
            )
            for edge in edges
        ),
        warnings=network.notes,
    )
