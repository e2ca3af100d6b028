"""What pins on some nodes do to any limit, with no further solve.

A pin of weight k on node v adds k to one diagonal entry of the `anchored` equation, and taking an
anchor away adds -1. By Woodbury's identity, a set S of such changes turns a limit x into

    x + M[:, S] (M[S, S] + 1 / k)^-1 (c - x[S])

Here c has the leaders' states, or 0 if x is a gain or a swing. For a hold, 1 / k is 0. These
numbers guide searches. They are never the proof of a guarantee.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinfold.dynamics.anchored import NO_ANCHOR, Anchored
from pinfold.numerics.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Pool:
    """The candidates for a pin, and the columns of M that they need. Limits are stored as rows."""

    columns: Floats  # column by watched node
    at: Ints  # where each column's own node is among the watched ones
    own: Ints  # each candidate's column
    anchor: Ints  # the column of its root's anchor, or NO_ANCHOR
    give: Floats  # 1 / k

    @classmethod
    def of(cls, anchored: Anchored, candidates: Ints, watched: Ints) -> "Pool":
        """`watched` is sorted, and has the candidates and their anchors."""
        nodes, anchor = with_anchors(anchored, candidates), anchored.anchor[candidates]
        return cls(
            anchored.responses(anchored.units(nodes), watched),
            np.searchsorted(watched, nodes),
            np.searchsorted(nodes, candidates),
            np.where(anchor == NO_ANCHOR, NO_ANCHOR, np.searchsorted(nodes, anchor)),
            1 / anchored.pin_weight[candidates],
        )

    @cached_property
    def place(self) -> Ints:
        """Where each candidate is among the watched nodes."""
        return self.at[self.own]

    @cached_property
    def largest(self) -> float:
        return float(np.abs(self.columns).max(initial=0))


def with_anchors(anchored: Anchored, nodes: Ints) -> Ints:
    anchors = anchored.anchor[nodes]
    return np.union1d(nodes, anchors[anchors != NO_ANCHOR])


class Update:
    """The change that pins on some of a pool's candidates make."""

    def __init__(self, pool: Pool, pinned: Ints) -> None:
        self._pool, self._pins, self._anchors = pool, len(pinned), pool.anchor[pinned]
        self._freed = np.unique(self._anchors[self._anchors != NO_ANCHOR])
        changed = np.concatenate([pool.own[pinned], self._freed])
        self._at, self._columns = pool.at[changed], pool.columns[changed]
        give = np.concatenate([pool.give[pinned], np.full(len(self._freed), -1)])
        try:
            self._inverse = np.linalg.inv(self._columns[:, self._at] + np.diag(give))
        except np.linalg.LinAlgError:
            self._inverse = np.full((len(give), len(give)), np.nan)

    def limits(self, before: Floats, states: Floats | float = 0) -> Floats:
        """`before` is limit by watched node, and `states` limit by pin."""
        gaps = -before[:, self._at[: self._pins]] + states  # at an anchor there is none
        return self._added(before, gaps @ self._inverse[: self._pins])

    def losses(self, before: Floats, states: Floats, watched: int) -> Floats:
        """For each pin: how much lower a limit would be at one watched node, without it alone."""
        inverse, own = self._inverse, np.arange(self._pins)
        amounts = (states - before[self._at[own]]) @ inverse[own]
        weights = inverse @ self._columns[:, watched]
        losses: Floats = amounts[own] * weights[own] / np.where(self._sole, 1, inverse[own, own])
        # The only pin on a root takes the freeing of its anchor with it.
        pairs = np.column_stack([own, self._pins + np.searchsorted(self._freed, self._anchors)])
        pairs = pairs[self._sole]
        (a, b), (c, d) = np.moveaxis(inverse[pairs[:, :, None], pairs[:, None, :]], 0, -1)
        (x, y), (u, v) = amounts[pairs].T, weights[pairs].T
        losses[self._sole] = (x * (d * u - b * v) + y * (a * v - c * u)) / (a * d - b * c)
        return losses

    @property
    def _sole(self) -> Mask:
        _, root, pins = np.unique(self._anchors, return_inverse=True, return_counts=True)
        return np.asarray((pins[root] == 1) & (self._anchors != NO_ANCHOR))

    def own_effects(self) -> Floats:
        """Pin by watched node: how far a limit moves for each unit of that pin's gap c - x[v]."""
        return np.asarray(self._inverse[: self._pins].astype(self._columns.dtype) @ self._columns)

    def effects(self, candidates: Ints) -> tuple[Floats, Floats]:
        """Candidate by watched node: u, where one more pin turns x into x + u (c - x[v]).

        Also, for each, about the most by which it and the limits magnify an error in the columns.
        """
        pool, rows = self._pool, np.arange(len(candidates))
        effects, give = self._columns_now(pool.own[candidates]), pool.give[candidates]
        pivot = effects[rows, pool.place[candidates]] + give
        anchor, terms = pool.anchor[candidates], np.full(len(candidates), 2.0)
        if (first := np.flatnonzero((anchor != NO_ANCHOR) & ~np.isin(anchor, self._freed))).size:
            # The first pin on a root also frees its anchor: a system of two by two.
            freed, at = self._columns_now(anchor[first]), pool.at[anchor[first]]
            rest, across = freed[rows[: len(first)], at] - 1, effects[first, at]
            back = freed[rows[: len(first)], pool.place[candidates[first]]]
            terms[first] = (
                8 * (1 + np.abs(effects[first]).max() + np.abs(freed).max()) + give[first]
            )
            effects[first] = rest[:, None] * effects[first] - across[:, None] * freed
            pivot[first] = rest * pivot[first] - across * back
        growth = 1 + np.abs(self._inverse).sum() * pool.largest
        effects /= pivot[:, None].astype(effects.dtype)
        return effects, growth**2 * (1 + terms / np.abs(pivot))

    def _columns_now(self, columns: Ints) -> Floats:
        before = self._pool.columns[columns]
        return self._added(before, -before[:, self._at] @ self._inverse)

    def _added(self, before: Floats, amounts: Floats) -> Floats:
        after: Floats = amounts.astype(self._columns.dtype) @ self._columns
        after += before
        return after
