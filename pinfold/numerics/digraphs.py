"""Unsigned directed graphs as sparse arrays, where ``graph[u, v]`` is an edge u -> v.

Depth never costs a Python step: whatever flows along paths is one call to `csgraph`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array

from pinfold.numerics.arrays import Floats, Ints, Mask, Sparse, sparse, submatrix


@dataclass(frozen=True)
class Condensed:
    """A graph's strongly connected components, numbered by level and then by first vertex."""

    component: Ints  # of each vertex
    first: Ints  # vertex of each component
    size: Ints
    level: Ints
    feeds: Sparse  # the condensation; every edge runs to a higher number

    def among(self, vertices: Ints) -> "Condensed":
        """The same for the graph on these vertices, which must make up whole components."""
        present = np.bincount(self.component[vertices], minlength=len(self.size)) > 0
        kept, number = np.flatnonzero(present), np.cumsum(present) - 1
        first = np.searchsorted(vertices, self.first[kept])
        feeds = submatrix(self.feeds, kept)
        component = number[self.component[vertices]]
        return Condensed(component, first, self.size[kept], self.level[kept], feeds)

    def upstream_max(self, values: Floats, negligible: float = 0) -> Floats:
        """For each vertex, the largest of these magnitudes upstream of it, its own included.

        If all are `negligible`, the largest of all will do, and saves the search.
        """
        if values.max() <= negligible:
            return np.full(len(values), float(values.max()))
        largest = np.zeros(len(self.size))
        np.maximum.at(largest, self.component, values.astype(float))
        return upstream_max(self.feeds, largest)[self.component]


def digraph(order: int, tails: Ints, heads: Ints) -> Sparse:
    """The graph with these edges. An entry counts how often its edge was given."""
    return sparse(np.ones(len(tails)), tails, heads, (order, order))


def sorted_digraph(order: int, tails: Ints, heads: Ints, weights: Floats | None = None) -> Sparse:
    """The same, much sooner, for distinct edges that are sorted by tail."""
    starts = np.concatenate([[0], np.cumsum(np.bincount(tails, minlength=order))], dtype=np.int32)
    entries = np.ones(len(heads)) if weights is None else weights
    return csr_array((entries, heads.astype(np.int32), starts), (order, order))


def edges_of(graph: Sparse) -> tuple[Ints, Ints]:
    """The tails and heads of all stored entries."""
    return np.repeat(np.arange(graph.shape[0]), np.diff(graph.indptr)), graph.indices


def in_degree(graph: Sparse) -> Ints:
    return np.bincount(graph.indices, minlength=graph.shape[1])


def transpose(graph: Sparse) -> Sparse:
    return graph.T.tocsr()


def strong_components(graph: Sparse) -> tuple[int, Ints]:
    count, labels = csgraph.connected_components(graph, connection="strong")
    return int(count), labels


def quotient(order: int, tails: Ints, heads: Ints) -> Sparse:
    """The graph between merged vertices, given the edges' merged ends: loops fall away."""
    crossing = tails != heads
    return digraph(order, tails[crossing], heads[crossing])


def condense(graph: Sparse) -> Condensed:
    """Merge each strongly connected component into a vertex (Definitions 5 and 7)."""
    count, labels = strong_components(graph)
    # A depth-first search closes a component after all that it feeds; `levels` checks this.
    labels = count - 1 - labels
    feeds = quotient(count, np.repeat(labels, np.diff(graph.indptr)), labels[graph.indices])
    level = levels(feeds)
    first = np.full(count, len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    order = np.lexsort((first, level))
    number = np.argsort(order)
    component = number[labels]
    size = np.bincount(component, minlength=count)
    return Condensed(component, first[order], size, level[order], submatrix(feeds, order))


def levels(dag: Sparse) -> Ints:
    """1 for a source, else one more than the highest level that feeds the vertex.

    The vertices must be in topological order. With length ``2 (v - u) - 1`` on each edge, a
    path's length depends only on its ends and its number of edges, so the shortest path is the
    one with most edges.
    """
    tails, heads = edges_of(dag)
    if (heads <= tails).any():
        raise RuntimeError("the components are not in topological order")
    position = np.arange(dag.shape[0])
    sources = np.flatnonzero(in_degree(dag) == 0)
    distance = _distances(dag, 2.0 * (heads - tails) - 1, sources, 2.0 * sources + 1)
    return (2 * position + 2 - distance).astype(np.int64)


def reachable(graph: Sparse, starts: Ints) -> Mask:
    """The vertices that a path from any of `starts` reaches, `starts` included."""
    order = graph.shape[0]
    entered = _with_entrance(graph, np.ones(graph.nnz), starts, np.ones(len(starts)))
    reached = np.zeros(order + 1, dtype=bool)
    reached[csgraph.breadth_first_order(entered, order, return_predecessors=False)] = True
    return reached[:order]


def heads_of_chains(dag: Sparse) -> Ints:
    """For each vertex of a DAG, the top of the chain of single feeders that it hangs on."""
    tails, heads = edges_of(dag)
    single = (in_degree(dag) == 1)[heads]
    top = np.arange(dag.shape[0])
    top[heads[single]] = tails[single]
    while (top[top] != top).any():
        top = top[top]
    return top


def upstream_max(graph: Sparse, values: Floats) -> Floats:
    """For each vertex, the largest of the values upstream of it, its own included."""
    if not graph.nnz or not values.any():
        return values
    ranked = np.argsort(-values)
    best = _distances(graph, np.zeros(graph.nnz), ranked, np.arange(len(values), dtype=float))
    return values[ranked[best.astype(np.int64)]]


def _distances(graph: Sparse, lengths: Floats, starts: Ints, head_starts: Floats) -> Floats:
    entered = _with_entrance(graph, lengths, starts, head_starts)
    return csgraph.dijkstra(entered, indices=[graph.shape[0]], min_only=True)[:-1]


def _with_entrance(graph: Sparse, lengths: Floats, starts: Ints, head_starts: Floats) -> Sparse:
    """Add a last vertex with an edge to each start. `csgraph` takes stored zeros as edges."""
    order = graph.shape[0] + 1
    indices = np.concatenate([graph.indices, starts], dtype=np.int32)
    indptr = np.concatenate([graph.indptr, [len(indices)]], dtype=np.int32)
    return csr_array((np.concatenate([lengths, head_starts]), indices, indptr), (order, order))
