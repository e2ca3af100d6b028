"""Good offers without the solver: fill the budget greedily, then swap while that helps."""

from collections.abc import Iterable

import numpy as np

from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.by_gains.thresholds import Thresholds
from pinfold.support.deadline import Deadline

STAGE = "searching for pins"


class Swaps:
    def __init__(
        self, thresholds: Thresholds, one_pin: Floats, budget: float, deadline: Deadline
    ) -> None:
        """`one_pin` is the least and the most relief that any one offer gives each node."""
        self._thresholds, self._budget, self._deadline = thresholds, budget, deadline
        self._one_pin = one_pin
        self._price = np.maximum(thresholds.cost, 1e-9 * (thresholds.cost.max(initial=0) or 1))

    def best(self, starts: Iterable[Mask], *, thorough: bool) -> Mask:
        """Improve each start, and the offers that bring most nodes nearest."""
        thresholds = self._thresholds
        plans = [self._improved(start.copy(), thorough) for start in (self._by_pull(), *starts)]
        return max(plans, key=lambda chosen: thresholds.worth(thresholds.slack(chosen)))

    def shaken(self, chosen: Mask, rounds: int) -> Mask:
        """Leave a local optimum by giving back a few offers at random and filling up again."""
        thresholds, rng = self._thresholds, np.random.default_rng(0)
        for _ in range(rounds):
            if self._deadline.passed(STAGE) or not chosen.any():
                break
            trial, barred = chosen.copy(), rng.choice(np.flatnonzero(chosen), rng.integers(2, 6))
            trial[barred] = False
            self._fill(trial, thresholds.slack(trial), barred.tolist())
            trial = self._improved(trial, thorough=True)
            chosen = max(trial, chosen, key=lambda each: thresholds.worth(thresholds.slack(each)))
        return chosen

    def pruned(self, chosen: Mask) -> Mask:
        """A pin that gains nothing is not spent."""
        thresholds, chosen = self._thresholds, chosen.copy()
        slack, taken = thresholds.slack(chosen), np.flatnonzero(chosen)
        for offer in taken[np.argsort(-thresholds.cost[taken], kind="stable")]:
            if thresholds.apply(slack, offer, -1) >= 0:
                chosen[offer] = False
            else:
                thresholds.apply(slack, offer, 1)
        return chosen

    def _by_pull(self) -> Mask:
        thresholds = self._thresholds
        pull = self._pull(-thresholds.excess) / self._price
        ranked = np.argsort(-pull, kind="stable")
        ranked = ranked[np.sort(np.unique(thresholds.root[ranked], return_index=True)[1])]
        ranked = ranked[thresholds.cost[ranked] <= self._budget]
        chosen = np.zeros(len(pull), dtype=bool)
        chosen[ranked[np.cumsum(thresholds.cost[ranked]) <= self._budget]] = True
        return chosen

    def _improved(self, chosen: Mask, thorough: bool) -> Mask:
        thresholds = self._thresholds
        slack, before = thresholds.slack(chosen), -1.0
        self._fill(chosen, slack, [])
        while thorough and (worth := thresholds.worth(slack)) > before:
            before = worth
            for offer in np.flatnonzero(chosen).tolist():
                if self._deadline.passed(STAGE):
                    return chosen
                chosen[offer] = False
                thresholds.apply(slack, offer, -1)
                gain = np.where(
                    self._open(chosen), self._thresholds.wins(slack, self._one_pin), -np.inf
                )
                better = int(np.argmax(gain)) if gain.max() > gain[offer] else offer
                chosen[better] = True
                thresholds.apply(slack, better, 1)
            self._fill(chosen, slack, [])
        return chosen

    def _fill(self, chosen: Mask, slack: Floats, barred: list[int]) -> None:
        while not self._deadline.passed(STAGE):
            allowed = self._open(chosen)
            allowed[barred] = False
            if not allowed.any():
                return
            gain, pull = self._thresholds.wins(slack, self._one_pin), self._pull(slack)
            offers = np.flatnonzero(allowed & ((gain > 0) | ((gain == 0) & (pull > 0))))
            if not offers.size:
                return
            best = offers[np.lexsort([(each / self._price)[offers] for each in (pull, gain)])[-1]]
            chosen[best] = True
            self._thresholds.apply(slack, best, 1)

    def _open(self, chosen: Mask) -> Mask:
        thresholds = self._thresholds
        affordable: Mask = thresholds.cost + thresholds.cost[chosen].sum() <= self._budget
        return affordable & ~np.isin(thresholds.root, thresholds.root[chosen])

    def _pull(self, slack: Floats) -> Floats:
        """Each offer's pull: the share of the nodes' remaining excess that it would take off."""
        urgency = (
            (slack < 0) * self._thresholds.value / np.maximum(self._one_pin[1] - slack, 1e-300)
        )
        return np.asarray(
            sum(each @ side for each, side in zip(urgency, self._thresholds.sides, strict=True))
        )
