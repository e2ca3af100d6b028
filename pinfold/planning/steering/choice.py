"""The best pins among some candidates. The score is neither monotone nor submodular."""

import numpy as np

from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.search import by_merit
from pinfold.planning.steering.scorer import Scorer
from pinfold.planning.subsets import Pins, Work, apart, grown, without
from pinfold.support.deadline import Deadline

STAGE = "searching for pins"
SECONDS_AN_UPDATE = 1.5e-4
SHAKES = 20
QUICK_TO_PRUNE = 100  # pins, even with no time left
STRIDE = 32  # a long plan grows by one pin in so many at a step


def seconds_to_enumerate(scorer: Scorer, budget: float, most: float) -> float:
    work = Work(SECONDS_AN_UPDATE, entries_a_set=3 * len(scorer.candidates), entries_a_plan=8)
    return scorer.candidates.seconds_for_all(budget, work, most)


def best_of_all(scorer: Scorer, budget: float, deadline: Deadline) -> tuple[Pins, float]:
    """Also the most that any plan gains, with its error; infinite unless all were tried."""
    best: Pins = ()
    gain, bound, error = 0.0, 0.0, scorer.error()
    for stem, leaders, others in scorer.candidates.stems(budget):
        if deadline.passed("trying every plan"):
            return best, np.inf
        gains, growth = scorer.with_one_more(stem, leaders, others)
        bound = max(bound, float(np.nan_to_num(gains + error * growth, nan=np.inf).max()))
        if gains.max() > gain + scorer.aim.negligible:
            way, leader, at = map(int, np.unravel_index(gains.argmax(), gains.shape))
            best, gain = grown(stem, leaders[way], others[at], leader), gains.max()
    return best, bound


class Swaps:
    def __init__(self, scorer: Scorer, budget: float, deadline: Deadline) -> None:
        self._scorer, self._budget, self._deadline = scorer, budget, deadline
        self._cost, self._negligible = scorer.candidates.cost, scorer.aim.negligible

    def best(self, start: Pins) -> Pins:
        """Fill the budget by gain and by gain for the cost, swap, and then shake."""
        plans = {self._filled(each, thrifty) for each in {start, ()} for thrifty in (True, False)}
        best = max(map(self._swapped, sorted(plans)), key=self._scorer.gain)
        rng = np.random.default_rng(0)
        for _ in range(SHAKES):
            if len(best) < 2 or self._deadline.passed(STAGE):
                break
            barred = rng.choice(apart(best)[0], rng.integers(2, 5))
            rest = tuple(pin for pin in best if pin[0] not in barred)
            trial = self._swapped(self._filled(rest, thrifty=True, barred=barred))
            if self._scorer.gain(trial) > self._scorer.gain(best) + self._negligible:
                best = trial
        return best

    def _filled(self, pins: Pins, thrifty: bool, barred: Ints | None = None) -> Pins:
        """Out of time, it takes all that it can in one step."""
        while True:
            others, leaders, gains = self._additions(pins, barred)
            useful = np.flatnonzero((gains := gains - self._scorer.gain(pins)) > self._negligible)
            if not useful.size:
                return pins
            cost, last = self._cost[others[useful]], self._deadline.passed(STAGE)
            ranked = by_merit(gains[useful], cost if thrifty else np.ones(len(cost)))
            fits = np.cumsum(cost[ranked]) <= self._budget - self._scorer.candidates.cost_of(pins)
            taken = useful[ranked[fits][: None if last else 1 + len(pins) // STRIDE]]
            more = (*pins, *zip(others[taken].tolist(), leaders[taken].tolist(), strict=True))
            if last:
                return max(pins, more[: len(pins) + 1], more, key=self._scorer.gain)
            pins = tuple(sorted(more))

    def _swapped(self, pins: Pins) -> Pins:
        gain, before = self._scorer.gain(pins), -np.inf
        while gain > before + self._negligible:
            before = gain
            for pin in pins:
                if self._deadline.passed(STAGE):
                    return pins
                others, leaders, gains = self._additions(rest := without(pins, pin))
                if gains.max(initial=-np.inf) > gain + self._negligible:
                    at = gains.argmax()
                    pins, gain = (*rest, (int(others[at]), int(leaders[at]))), gains[at]
            pins = self._filled(pruned(self._scorer, pins, self._deadline), thrifty=True)
            gain = self._scorer.gain(pins)
        return pins

    def _additions(self, pins: Pins, barred: Ints | None = None) -> tuple[Ints, Ints, Floats]:
        """The candidates that fit, the best leader for each, and the plan's gain with it."""
        pinned, leaders = apart(pins)
        affordable = np.arange(self._scorer.candidates.affordable(pins, self._budget))
        others = np.setdiff1d(affordable, pinned if barred is None else np.append(pinned, barred))
        (gains,), _ = self._scorer.with_one_more(pinned, leaders[None], others)
        return others, gains.argmax(axis=0), gains.max(axis=0)


def pruned(scorer: Scorer, pins: Pins, deadline: Deadline) -> Pins:
    """A pin that gains nothing is not spent. Many go at once, if that loses nothing."""
    while pins and (idle := int(((losses := scorer.losses(pins)) <= scorer.aim.negligible).sum())):
        ranked, enough = np.argsort(losses), scorer.gain(pins) - scorer.aim.negligible
        while idle > 1 and scorer.gain(tuple(pins[k] for k in ranked[idle:])) < enough:
            idle //= 4
        pins = tuple(pins[k] for k in sorted(ranked[max(idle, 1) :]))
        if len(pins) > QUICK_TO_PRUNE and not deadline.left:
            break
    return pins
