"""The networks that the benchmarks run on."""

from dataclasses import replace

import numpy as np
import polars as pl

import pinfold
from benchmarks.measure import dataset
from pinfold.network.assembly import assemble
from pinfold.network.reading import Reading
from pinfold.numerics.arrays import Ints

NODES = 100_000
FILES = {
    "Epinions": "soc-sign-epinions.txt.gz",
    "Slashdot": "soc-sign-Slashdot090221.txt.gz",
    "Bitcoin Alpha": "soc-sign-bitcoinalpha.csv",
    "CollecTRI": "collectri.csv",
    "TRRUST": "trrust_rawdata.human.tsv",
    "OmniPath": "omnipath_carnival.tsv",
}


def named(name: str, nodes: int = NODES) -> pinfold.Network:
    """A public network, or a generated one such as ``balanced ring`` or ``unbalanced grid``."""
    if (file := name.removesuffix(" reversed")) in FILES:
        return pinfold.read_network(dataset(FILES[file]), reverse=file != name)
    rng, each = np.random.default_rng(0), np.arange(nodes)
    if name == "chain":
        return _from_arrays(each[:-1], each[1:], rng.choice([1, -1], nodes - 1))
    if name == "small roots":  # pairs of nodes, each pair with a follower
        sources = np.concatenate([3 * each, 3 * each + 1, 3 * each])
        targets = np.concatenate([3 * each + 1, 3 * each, 3 * each + 2])
        return _from_arrays(sources, targets, np.tile(rng.choice([1, -1], nodes), 3))

    if name == "many roots":  # 2,048 of them, above one large component
        core, roots = pinfold.generate("random", nodes), nodes + np.arange(4096) // 2
        heads = np.append(core.targets, rng.integers(nodes, size=4096))
        return _from_arrays(
            np.append(core.sources, roots), heads, np.append(core.weights, [1] * 4096)
        )

    kind, shape = name.split()
    network = pinfold.generate(shape, nodes)
    side = rng.choice([1.0, -1.0], nodes)
    balanced = side[network.sources] * side[network.targets]
    if kind == "unbalanced" and shape == "ring":
        balanced[0] *= -1
    return (
        network if kind == "unbalanced" and shape != "ring" else replace(network, weights=balanced)
    )


def fresh(network: pinfold.Network) -> pinfold.Network:
    """The same network with nothing cached, as if it had just been read."""
    return replace(network)


def _from_arrays(sources: Ints, targets: Ints, signs: Ints) -> pinfold.Network:
    rows = pl.DataFrame({"source": sources, "target": targets, "weight": signs.astype(float)})
    return assemble(rows.cast({"source": pl.String, "target": pl.String}), Reading())
