"""A threshold problem as an ILP, and a bound for when that is too large to solve."""

import numpy as np
import pulp
from scipy.sparse import vstack

from pinfold.numerics.arrays import Floats, Ints, Mask, with_entries
from pinfold.numerics.digraphs import edges_of
from pinfold.planning.by_gains.thresholds import Thresholds, inside
from pinfold.planning.ilp import fits_in_time, maximise, weighted_sum
from pinfold.planning.search import Search, fractional_knapsack

DUAL_STEPS = 400
GRID = 100_000  # the largest coefficient that the solver is given


class Relaxation:
    """A binary y for each offer, and a binary z for each node.

    Each side that can fail gives ``relief @ y >= least + (excess - least) z``. No coefficient need
    exceed what its side needs, and capping them tightens the relaxation. Scaled, the rows read
    ``rows @ y - floor >= z``.
    """

    def __init__(self, thresholds: Thresholds, least: Floats) -> None:
        self._thresholds = thresholds
        need, places = thresholds.excess - least, thresholds.places
        self._binding = need > 0
        scale = self._binding / np.where(self._binding, need, 1)
        capped = np.minimum(thresholds.reliefs * scale[:, edges_of(places)[0]], 1)
        sides = [with_entries(places, side) for side in capped]
        self._rows = vstack(sides, format="csr")
        self._floor = np.where(self._binding, least * scale, -1)

    def dual_bound(self, reached: float, search: Search) -> float:
        """Price the rows, and improve the prices by subgradient steps. Any prices give a bound."""
        thresholds, deadline = self._thresholds, search.deadline.part(0.5)
        prices, best = self._binding * thresholds.value / 4, np.inf
        direction, pace = np.zeros_like(prices), 1.0
        for _ in range(DUAL_STEPS):
            if search.settled(reached, best) or deadline.passed("bounding the best plan"):
                break
            income = np.maximum(prices.ravel() @ self._rows, 0)
            taken = fractional_knapsack(income, thresholds.cost, search.budget)
            surplus = thresholds.value - prices.sum(axis=0)
            bound = income @ taken + np.maximum(surplus, 0).sum() - (prices * self._floor).sum()
            best, pace = (bound, pace) if bound < best else (best, pace * 0.96)

            slack = (self._rows @ taken).reshape(prices.shape) - self._floor - (surplus > 0)
            direction = 0.7 * direction + 0.3 * slack * (
                self._binding & ((prices > 0) | (slack < 0))
            )
            if not direction.any():
                break
            step = 0.1 * pace * (bound - reached) / (direction**2).sum()
            prices = np.maximum(prices - step * direction, 0)
        return float(best)

    def solve(self, start: Mask, search: Search) -> tuple[Mask, float]:
        """The solver's offers and its bound. Alike nodes share one z."""
        thresholds, (first, group) = self._thresholds, self._alike()
        sides, groups = np.nonzero(self._binding[:, first])
        rows = self._rows[sides * len(group) + first[groups]]
        if not fits_in_time(rows.nnz, search):
            return start, np.inf

        model = pulp.LpProblem("pinning")
        y = np.array([model.add_variable(f"y{k}", cat=pulp.LpBinary) for k in range(len(start))])
        z = [model.add_variable(f"z{k}", cat=pulp.LpBinary) for k in range(len(first))]
        for same_root in np.split(y, np.flatnonzero(np.diff(thresholds.root)) + 1):
            model += pulp.lpSum(same_root.tolist()) <= 1
        for row, (side, k) in enumerate(zip(sides, groups, strict=True)):
            entries = slice(*rows.indptr[row : row + 2])
            reliefs, need, floor = _in_whole_numbers(
                rows.data[entries], self._floor[side, first[k]]
            )
            terms = [*y[rows.indices[entries]], z[k]]
            model += weighted_sum(terms, np.append(reliefs, -need)) >= floor

        reached = np.append(start, inside(thresholds.slack(start))[first])
        known = dict(zip([*y, *z], reached.astype(float).tolist(), strict=True))
        value = np.bincount(group, thresholds.value).astype(float)
        answer = maximise(model, (z, value), (y.tolist(), thresholds.cost), known, search)
        if answer.values is None or thresholds.cost @ answer.values > search.budget:
            return start, answer.bound
        return answer.values > 0, answer.bound

    def _alike(self) -> tuple[Ints, Ints]:
        """Group the nodes whose rows agree, in any order, by random projections."""
        tags = np.random.default_rng(0).uniform(1, 2, (2, self._rows.shape[1]))
        sums = ((self._rows @ tag).reshape(self._floor.shape) + np.pi * self._floor for tag in tags)
        keys = np.vstack([np.sort(each.round(9), axis=0) for each in sums])
        _, first, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        return first, group


def _in_whole_numbers(reliefs: Floats, floor: float) -> tuple[Floats, float, float]:
    """A row's reliefs, its coefficient of z and its floor, each rounded so as to lose no plan.

    With coefficients near its tolerance, the solver may lose the best one.
    """
    scale = GRID / max(1, -floor)
    return np.ceil(np.maximum(reliefs * scale, -GRID)), np.floor(scale), np.floor(floor * scale)
