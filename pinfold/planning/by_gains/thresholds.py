"""The `bounded` and `known` guarantees as one linear problem.

A node is inside when it can end neither above L nor below -L, at even steps and at odd ones. On
each of these sides:

- its **excess** is how far beyond that limit it may end with no new pin;
- an offer's **relief** is how much that pin takes off the excess, whatever else is pinned;
- its **slack** is the relief of the chosen offers, less the excess.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinfold.numerics.arrays import Floats, Ints, Mask, Sparse, ranges, with_entries
from pinfold.numerics.digraphs import edges_of, transpose
from pinfold.planning.search import most_items


def inside(slack: Floats) -> Mask:
    """The nodes whose slack is not negative on any side."""
    return np.asarray((slack >= 0).all(axis=0))


@dataclass(frozen=True)
class Thresholds:
    """A node counts when on every side the relief from the chosen offers covers its excess."""

    value: Floats  # of each node
    excess: Floats  # side by node
    places: Sparse  # node by offer, sorted: an entry wherever the offer moves the node
    reliefs: Floats  # side by entry
    root: Ints  # of each offer; those of one root stand together
    cost: Floats

    @cached_property
    def sides(self) -> list[Sparse]:
        return [with_entries(self.places, side) for side in self.reliefs]

    @cached_property
    def _by_offer(self) -> Sparse:
        """Offer by node: the number of each entry."""
        return transpose(with_entries(self.places, np.arange(self.places.nnz, dtype=np.int32)))

    def apply(self, slack: Floats, offer: int, times: int) -> float:
        """Take an offer (1) or give it back (-1). Returns the value that this wins."""
        own = slice(*self._by_offer.indptr[offer : offer + 2])
        nodes = self._by_offer.indices[own]
        before = inside(slack[:, nodes])
        slack[:, nodes] += times * self.reliefs[:, self._by_offer.data[own]]
        after = inside(slack[:, nodes])
        return float(
            self.value[nodes[after & ~before]].sum() - self.value[nodes[before & ~after]].sum()
        )

    def slack(self, chosen: Mask) -> Floats:
        relief: Floats = np.array([side @ chosen.astype(float) for side in self.sides])
        return np.asarray(relief - self.excess)

    def worth(self, slack: Floats) -> float:
        return float(self.value[inside(slack)].sum())

    def wins(self, slack: Floats, one_pin: Floats) -> Floats:
        """The value that each offer would add. `one_pin` is ``extremes(1)``."""
        now, (least, most) = inside(slack), one_pin
        nodes = np.flatnonzero(np.where(now, ~inside(slack + least), inside(slack + most)))
        entries, counts = self._entries(nodes)
        node, after = np.repeat(nodes, counts), np.ones(len(entries), dtype=bool)
        for reliefs, side in zip(self.reliefs, slack, strict=True):
            after &= reliefs[entries] + side[node] >= 0
        tipped = after != now[node]
        change = np.where(now, -self.value, self.value)[node[tipped]]
        offers = self.places.indices[entries[tipped]]
        return np.bincount(offers, change, len(self.root)).astype(float)

    def _entries(self, nodes: Ints) -> tuple[Ints, Ints]:
        counts = np.diff(self.places.indptr)[nodes]
        return ranges(self.places.indptr[nodes], counts), counts

    def of_nodes(self, nodes: Ints) -> "Thresholds":
        return replace(
            self,
            value=self.value[nodes],
            excess=self.excess[:, nodes],
            places=self.places[nodes],
            reliefs=self.reliefs.take(self._entries(nodes)[0], axis=1),
        )

    def most_pins(self, budget: float) -> int:
        cheapest = np.full(self.root.max(initial=-1) + 1, np.inf)
        np.minimum.at(cheapest, self.root, self.cost)
        return most_items(cheapest, budget)

    def extremes(self, pins: int) -> Floats:
        """Bounds on the least and the most relief that so many pins give each side of each node."""
        starts, ranked = self._ranked
        counts = np.minimum(np.diff(starts), pins)
        cuts = np.column_stack([starts[:-1], starts[:-1] + counts]).ravel()
        sums = np.zeros((2, *self.excess.shape))
        for (direction, side), amounts in ranked.items():
            sums[direction, side] = np.add.reduceat(amounts, cuts)[::2] * (counts > 0)
        return np.array([-sums[0], sums[1]])

    @cached_property
    def _ranked(self) -> tuple[Ints, dict[tuple[int, int], Floats]]:
        """Where each node's roots start; their harms (0) and reliefs (1) by side, largest first."""
        nodes, offers = edges_of(self.places)
        first = np.flatnonzero(np.diff(nodes, prepend=-1) | np.diff(self.root[offers], prepend=-1))
        ranked, one_each = {}, len(first) == len(nodes)
        for direction, sign in enumerate((-1, 1)):
            for side, reliefs in enumerate(self.reliefs):
                if (amounts := np.maximum(sign * reliefs, 0)).any():
                    amounts = amounts if one_each else np.maximum.reduceat(amounts, first)
                    ranked[direction, side] = np.append(_largest_first(nodes[first], amounts), 0)
        return np.searchsorted(nodes[first], np.arange(len(self.value) + 1)), ranked


def _largest_first(nodes: Ints, amounts: Floats) -> Floats:
    """Sort each node's amounts, which are not negative, and round them up by a few last digits.

    Such floats sort as their bits do. So node and amount fit into one integer, and integers sort
    ten times as fast as pairs.
    """
    dropped = int(nodes[-1]).bit_length() + 1
    kept, bits = 64 - dropped, np.abs(amounts).view(np.uint64)
    digits = np.uint64((1 << kept) - 1)
    rounded = (bits + np.uint64((1 << dropped) - 1)) >> np.uint64(dropped)
    keys = np.sort(nodes.astype(np.uint64) << np.uint64(kept) | (digits - rounded))
    return np.asarray((digits - (keys & digits)) << np.uint64(dropped)).view(np.float64)
