import networkx as nx
import numpy as np
import pytest

from pinfold.numerics import descendants
from pinfold.numerics.digraphs import digraph


@pytest.mark.parametrize("sources", [5, 200])
@pytest.mark.parametrize("seed", range(5))
def test_sums_equal_those_over_networkx_s_descendants(seed, sources, monkeypatch):
    monkeypatch.setattr(descendants, "WORDS", 0)  # 64 sources at a time
    rng, order = np.random.default_rng(seed), 500
    heads = rng.integers(sources, order, 600)
    tails, values = rng.integers(heads), rng.integers(3, size=order).astype(float)
    graph, chosen = nx.DiGraph(zip(tails, heads, strict=True)), rng.permutation(sources)[1:]
    graph.add_nodes_from(range(order))
    expected = [values[[start, *nx.descendants(graph, start)]].sum() for start in chosen]
    assert descendants.sums_below(digraph(order, tails, heads), chosen, values).tolist() == expected
