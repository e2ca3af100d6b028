"""The `bounded` and `known` guarantees as one linear problem.

A node is inside when it can end neither above L nor below -L. On each of these two sides:

- its **excess** is how far beyond that limit it may end with no new pin;
- an offer's **relief** is how much that pin takes off the excess, whatever else is pinned;
- its **slack** is the relief of the chosen offers, less the excess.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinfold.numerics.arrays import Floats, Ints, Mask, Sparse, with_entries
from pinfold.numerics.digraphs import edges_of, transpose

SIDES = np.array([[1], [-1]])


def inside(slack: Floats) -> Mask:
    """The nodes whose slack is not negative on any side."""
    return np.asarray((slack >= 0).all(axis=0))


@dataclass(frozen=True)
class Thresholds:
    """A node counts when on both sides the relief from the chosen offers covers its excess."""

    value: Floats  # of each node
    excess: Floats  # side by node
    gains: Sparse  # node by offer: the gain from the offer's root
    shift: Floats  # how far each offer moves its root
    spread: float  # the uncertainty of an unpinned root, which a pin removes
    root: Ints  # of each offer
    cost: Floats

    def relief(self, gains: Floats, shift: Floats | float) -> Floats:
        """Side by entry."""
        return np.asarray(self.spread * np.abs(gains) - SIDES * gains * shift)

    @cached_property
    def reliefs(self) -> Floats:
        """For the entries of `gains`."""
        return self.relief(self.gains.data, self.shift[self.gains.indices])

    @cached_property
    def sides(self) -> list[Sparse]:
        return [with_entries(self.gains, side) for side in self.reliefs]

    @cached_property
    def _by_offer(self) -> Sparse:
        return transpose(self.gains)

    def apply(self, slack: Floats, offer: int, times: int) -> float:
        """Take an offer (1) or give it back (-1). Returns the value that this wins."""
        entries = slice(*self._by_offer.indptr[offer : offer + 2])
        nodes = self._by_offer.indices[entries]
        before = inside(slack[:, nodes])
        slack[:, nodes] += times * self.relief(self._by_offer.data[entries], self.shift[offer])
        after = inside(slack[:, nodes])
        return float(
            self.value[nodes[after & ~before]].sum() - self.value[nodes[before & ~after]].sum()
        )

    def slack(self, chosen: Mask) -> Floats:
        relief: Floats = np.array([side @ chosen.astype(float) for side in self.sides])
        return np.asarray(relief - self.excess)

    def worth(self, slack: Floats) -> float:
        return float(self.value[inside(slack)].sum())

    def of_nodes(self, nodes: Ints) -> "Thresholds":
        excess, gains = self.excess[:, nodes], self.gains[nodes]
        return replace(self, value=self.value[nodes], excess=excess, gains=gains)

    def most_pins(self, budget: float) -> int:
        cheapest = np.full(self.root.max(initial=-1) + 1, np.inf)
        np.minimum.at(cheapest, self.root, self.cost)
        cheapest = np.sort(cheapest[np.isfinite(cheapest)])
        return int(np.searchsorted(np.cumsum(cheapest), budget, side="right"))

    def extremes(self, pins: int) -> Floats:
        """The least and the most relief that each side of each node can get from so many pins."""
        starts, running = self._running
        ends = starts[:-1] + np.minimum(np.diff(starts), pins)
        least, most = running[..., ends] - running[..., starts[:-1]]
        return np.array([-least, most], dtype=float)

    @cached_property
    def _running(self) -> tuple[Ints, Floats]:
        """For each node, running sums of its roots' harms and reliefs, the largest first."""
        _, first, root = np.unique(self.root, return_index=True, return_inverse=True)
        lowest, highest = np.full(len(first), np.inf), np.full(len(first), -np.inf)
        np.minimum.at(lowest, root, self.shift)
        np.maximum.at(highest, root, self.shift)
        gains = self.gains[:, first]
        nodes, roots = edges_of(gains)
        ends = [self.relief(gains.data, shifts[roots]) for shifts in (lowest, highest)]
        running = np.zeros((2, 2, gains.nnz + 1), dtype=np.longdouble)
        for sums, both in zip(running, (-np.minimum(*ends), np.maximum(*ends)), strict=True):
            for side, amounts in enumerate(np.maximum(both, 0)):
                if amounts.any():
                    # Complex numbers sort by their real part first.
                    ranked = -np.sort(nodes - 1j * amounts).imag
                    np.cumsum(ranked, dtype=np.longdouble, out=sums[side, 1:])
        return gains.indptr, running
