"""Networks with many small components of every kind."""

import numpy as np

import pinfold


def scattered(seed, nodes):
    """The network, with two leaders, and its edges. A third of them have a way back."""
    rng = np.random.default_rng(seed)
    pairs = {tuple(pair) for pair in rng.integers(nodes, size=(nodes, 2)).tolist()}
    pairs |= {(v, u) for u, v in sorted(pairs) if rng.random() < 1 / 3}
    edges = [(f"n{u}", f"n{v}", int(rng.choice([1, 1, -1]))) for u, v in sorted(pairs)]
    edges += [("l1", edges[0][0], 1), ("l2", edges[-1][0], -1)]
    return pinfold.from_edges(edges, leaders=["l1", "l2"]), edges
