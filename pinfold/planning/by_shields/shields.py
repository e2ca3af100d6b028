"""Who hangs on whom, below the open roots."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinfold.numerics.arrays import Floats, Ints, Mask, Sparse, submatrix
from pinfold.numerics.descendants import sums_along_paths
from pinfold.numerics.digraphs import digraph, edges_of, in_degree, quotient, reachable, transpose
from pinfold.numerics.dominators import dominator_tree
from pinfold.planning.problem import Problem


@dataclass(frozen=True)
class Shields:
    """A vertex counts if it is held, or if something feeds it and all its feeders count."""

    node: Ints  # that each vertex is held at; for a root, its first
    value: Floats
    cost: Floats
    feeds: Sparse

    @classmethod
    def of(cls, problem: Problem) -> "Shields":
        """Each open root is one vertex, as a hold on any of its nodes closes it."""
        network, structure = problem.control.cut, problem.control.structure
        roots, component = problem.open_roots(problem.control), structure.component
        in_root, below = roots[component], structure.downstream_of(roots)
        into = np.where(in_root, structure.first[component], np.arange(len(network)))
        reached = below[network.sources]
        whole = cls(
            np.arange(len(network)),
            problem.terms.value * below,
            np.where(in_root, problem.pinner.root_cost[component], problem.cost),
            digraph(len(network), network.sources[reached], network.targets[reached]),
        )
        return whole.merged(into).trimmed()

    def __len__(self) -> int:
        return len(self.node)

    @cached_property
    def exposed(self) -> Mask:
        """The vertices that count only if they are held themselves."""
        return np.asarray(in_degree(self.feeds) == 0)

    def counted(self, held: Mask) -> Mask:
        return ~reachable(self._cut(held), np.flatnonzero(self.exposed & ~held))

    def worth(self, held: Mask) -> float:
        return float(self.value[self.counted(held)].sum())

    def dominators(self, held: Mask) -> Sparse:
        return dominator_tree(self._cut(held), np.flatnonzero(self.exposed & ~held))

    def wins(self, held: Mask) -> Floats:
        """What one more hold on each vertex would add: its subtree of dominators."""
        return sums_along_paths(self.dominators(held), self.value * ~self.counted(held))

    def needed(self, held: Mask) -> Mask:
        """Without the holds that others shield, and then those that shield nothing of value."""
        held = held & (self.exposed | (~self.counted(held) @ self.feeds > 0))
        valued = np.flatnonzero(self.counted(held) & (self.value > 0))
        return np.asarray(held & reachable(transpose(self._cut(held)), valued))

    def exposing(self, vertices: Mask) -> "Shields":
        return replace(self, feeds=self._cut(vertices))

    def merged(self, into: Ints) -> "Shields":
        """Merge each vertex into another, which keeps its cost, or into itself."""
        kept, number = np.unique(into, return_inverse=True)
        tails, heads = edges_of(self.feeds)
        feeds = quotient(len(kept), number[tails], number[heads])
        feeds.data[:] = 1
        value = np.bincount(number, self.value).astype(float)
        return Shields(self.node[kept], value, self.cost[kept], feeds)

    def trimmed(self) -> "Shields":
        """Without the vertices that lead to nothing of value."""
        return self.among(reachable(transpose(self.feeds), np.flatnonzero(self.value > 0)))

    def among(self, vertices: Mask) -> "Shields":
        kept = np.flatnonzero(vertices)
        feeds = submatrix(self.feeds, kept)
        return Shields(self.node[kept], self.value[kept], self.cost[kept], feeds)

    def _cut(self, vertices: Mask) -> Sparse:
        feeds = self.feeds.copy()
        feeds.data[vertices[feeds.indices]] = 0
        feeds.eliminate_zeros()
        return feeds
