"""What every search shares: its limits, and the choice of items by their gain for their cost."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.amounts import Resolution
from pinfold.support.deadline import Deadline


@dataclass(frozen=True)
class Search:
    """What a search may spend, and when it may stop."""

    budget: float
    deadline: Deadline
    resolution: Resolution  # of the values
    enough: float | None = None  # if set, the only problem is whether a plan is worth this much
    exact: bool = True  # if not, the heuristics alone run

    def beyond(self, granted: float) -> "Search":
        """The same search, for what can be won on top of the value that is `granted` anyway."""
        return self if self.enough is None else replace(self, enough=self.enough - granted)

    def settled(self, value: float, bound: float) -> bool:
        """Is there nothing left to ask the solver?"""
        if self.enough is not None and not value < self.enough <= self.resolution.floor(bound):
            return True
        return self.resolution.reaches(value, bound)

    def wants_solver(self, value: float, bound: float) -> bool:
        if not self.exact or self.settled(value, bound):
            return False
        return not self.deadline.passed("solving the ILP")


def by_merit(gain: Floats, cost: Floats) -> Ints:
    """The items in order of gain for their cost."""
    merit = np.divide(gain, cost, out=np.full(len(cost), np.inf), where=cost > 0)
    return np.argsort(-merit, kind="stable")


def most_items(cost: Floats, budget: float) -> int:
    """How many fit in the budget together, at best."""
    return int((np.cumsum(np.sort(cost[np.isfinite(cost)])) <= budget).sum())


def fractional_knapsack(gain: Floats, cost: Floats, budget: float) -> Floats:
    """How much of each item to take if they could be split, which no whole choice can beat."""
    ranked = by_merit(gain, cost)
    price, taken = cost[ranked], np.empty(len(cost))
    left = budget - np.concatenate([[0], np.cumsum(price)])[:-1]
    taken[ranked] = np.clip(np.divide(left, price, out=np.ones(len(cost)), where=price > 0), 0, 1)
    return taken * (gain > 0)
