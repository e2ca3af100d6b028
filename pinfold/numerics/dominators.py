"""What stands between a graph's sources and its other vertices: dominators, and minimum cuts."""

import numpy as np
import rustworkx
from scipy.sparse import csgraph

from pinfold.numerics.arrays import Ints, Mask, Sparse, sparse
from pinfold.numerics.digraphs import digraph, edges_of, reachable

MOST_FLOW = 2**30  # SciPy's capacities have 32 bits


def dominator_tree(graph: Sparse, sources: Ints) -> Sparse:
    """An edge u -> v where u is the last vertex on every path from the sources to v.

    >>> diamond = digraph(5, np.array([0, 0, 1, 2, 3]), np.array([1, 2, 3, 3, 4]))
    >>> [each.tolist() for each in edges_of(dominator_tree(diamond, np.array([0])))]
    [[0, 0, 0, 3], [1, 2, 3, 4]]
    """
    entrance, (tails, heads) = graph.shape[0], edges_of(graph)
    tails, heads = np.append(tails, np.full(len(sources), entrance)), np.append(heads, sources)
    entered: rustworkx.PyDiGraph[int, None] = rustworkx.PyDiGraph()
    entered.add_nodes_from(range(entrance + 1))
    entered.add_edges_from_no_data(list(zip(tails.tolist(), heads.tolist(), strict=True)))
    found = rustworkx.immediate_dominators(entered, entrance)
    vertices, dominators = (np.fromiter(each, np.int64) for each in (found, found.values()))
    inner = dominators != entrance
    return digraph(entrance, dominators[inner], vertices[inner])


def minimum_cut(graph: Sparse, sources: Ints, sinks: Ints, capacity: Ints) -> tuple[Mask, int]:
    """The vertices of least capacity that meet every path from a source to a sink, and their sum.

    They may be sources or sinks. The sources' capacities must sum to less than `MOST_FLOW`.

    >>> funnel = digraph(4, np.array([0, 1, 2]), np.array([2, 2, 3]))
    >>> minimum_cut(funnel, np.array([0, 1]), np.array([3]), np.array([2, 2, 3, 5]))
    (array([False, False,  True, False]), 3)
    """
    # Each vertex v becomes an edge v -> v + order, and only those edges can be full.
    order, (tails, heads) = graph.shape[0], edges_of(graph)
    own, start, end = np.arange(order), 2 * order, 2 * order + 1
    tails = np.concatenate([own, tails + order, np.full(len(sources), start), sinks + order])
    heads = np.concatenate([own + order, heads, sources, np.full(len(sinks), end)])
    room = np.full(len(tails), MOST_FLOW, dtype=np.int32)
    room[:order] = np.minimum(capacity, MOST_FLOW)
    pipes = sparse(room, tails, heads, (end + 1, end + 1))
    found = csgraph.maximum_flow(pipes, start, end)
    reached = reachable((pipes - found.flow > 0).tocsr(), np.array([start]))
    return reached[:order] & ~reached[order:start], int(found.flow_value)
