"""For many vertices at once: the sum of some values over all that each one reaches."""

from itertools import pairwise

import numpy as np
from scipy.sparse.linalg import spsolve_triangular

from pinfold.numerics.arrays import Floats, Ints, Sparse, submatrix, with_entries
from pinfold.numerics.digraphs import (
    condense,
    edges_of,
    heads_of_chains,
    levels,
    quotient,
    reachable,
    transpose,
)

FEW_STARTS = 64  # up to so many, each gets a search of its own
WORDS = 8_000_000  # of 64 bits, held at a time
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")


def sums_below(dag: Sparse, sources: Ints, values: Floats) -> Floats:
    """The vertices are in topological order, and nothing feeds the `sources`, which count too."""
    sums = np.zeros(len(sources))
    matters = reachable(dag, sources) & reachable(transpose(dag), np.flatnonzero(values))
    if not (live := matters[sources]).any():
        return sums
    kept = np.flatnonzero(matters)
    dag, starts = submatrix(dag, kept), np.searchsorted(kept, sources[live])
    _, chain = np.unique(heads_of_chains(dag), return_inverse=True)
    tails, heads = edges_of(dag)
    merged = quotient(chain.max() + 1, chain[tails], chain[heads])
    starts, values = chain[starts], np.bincount(chain, values[kept]).astype(float)
    if len(starts) <= FEW_STARTS:
        sums[live] = [values[reachable(merged, start)].sum() for start in starts[:, None]]
    else:
        width = 64 * max(WORDS // (len(values) + merged.nnz), 1)
        parts = np.split(starts, range(width, len(starts), width))
        sums[live] = np.concatenate([_by_bits(merged, part, values) for part in parts])
    return sums


def sums_along_paths(graph: Sparse, values: Floats) -> Floats:
    """For all vertices: exact in a forest, and otherwise too large, perhaps infinite.

    A component counts once for each path that leads to it.
    """
    if not graph.nnz:
        return values
    condensed = condense(graph)
    own = np.bincount(condensed.component, values)
    steps = with_entries(condensed.feeds, np.full(condensed.feeds.nnz, -1.0))
    with np.errstate(all="ignore"):
        sums = spsolve_triangular(steps, own, lower=False, unit_diagonal=True)
    return np.asarray(np.where(np.isnan(sums), np.inf, sums)[condensed.component])


def _by_bits(dag: Sparse, starts: Ints, values: Floats) -> Floats:
    """Each start has a bit, which flows down level by level."""
    number, below = np.arange(len(starts)), reachable(dag, starts)
    marks = np.zeros((len(values), -(-len(starts) // 64) * 8), dtype=np.uint8)
    marks[starts, number // 8] = 1 << number % 8
    words, (heads, tails) = marks.view(np.uint64), edges_of(transpose(dag))
    heads, tails = heads[below[tails]], tails[below[tails]]
    level = levels(dag)[heads]
    ranked = np.argsort(level, kind="stable")
    for first, last in pairwise(np.flatnonzero(np.diff(level[ranked], prepend=0, append=0))):
        edges = ranked[first:last]
        runs = np.flatnonzero(np.diff(heads[edges], prepend=-1))
        words[heads[edges[runs]]] = np.bitwise_or.reduceat(words[tails[edges]], runs)

    below[starts] = False
    weights = values[below]
    sums = [np.bincount(column, weights, 256) @ _BITS for column in marks[below].T]
    return np.asarray(values[starts] + np.concatenate(sums)[: len(starts)])
