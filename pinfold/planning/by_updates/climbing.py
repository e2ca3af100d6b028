"""Good pins among many candidates: fill the budget greedily, then swap while that helps.

A count is too flat to climb, as most nodes come inside only after several pins. So near misses
score too, by their `nearness`, and the best count on the way is what is kept.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.by_updates.forecast import Choice, Forecast, worth_of
from pinfold.planning.by_updates.model import Model
from pinfold.planning.by_updates.shortlist import nearness
from pinfold.planning.search import Search, by_merit
from pinfold.planning.subsets import Pins, apart, without

SHARPEST = 300
SHARPNESS = (30, 3, 0.3)
TRIED = 6  # of the rough ranking, by gain and by gain for their cost
PROGRESS = 1 + 1e-6  # a swap must raise the score by this factor, or rounding would never end


@dataclass(frozen=True)
class Additions:
    """The most promising ways to add one pin to some pins."""

    before: float  # the score without it
    pins: Pins
    score: Floats
    value: Floats


class Climber:
    """It remembers its steps, as a curve and a cover take the same ones again and again."""

    def __init__(self, model: Model) -> None:
        self.model = model.in_single_precision() if model.error < np.inf else model
        self._weights = (model.value / model.value.max()).astype(np.float32)
        self.additions = lru_cache(maxsize=10_000)(self._additions)

    def _additions(self, pins: Pins, affordable: int, sharpness: float) -> Additions:
        model, forecast = self.model, Forecast.of(self.model, pins)
        before = float(nearness(forecast.peaks[0], sharpness) @ self._weights)
        candidates = np.setdiff1d(np.arange(affordable), apart(pins)[0])
        if len(candidates) > 2 * TRIED:
            rough = (peaks for _, peaks, _ in forecast.with_one_more(candidates, roughly=True))
            gain = np.concatenate([self._scores(each, sharpness).max(axis=0) for each in rough])
            candidates = self._shortlist(candidates, gain - before)
        found: list[tuple[int, int]] = []
        scores: list[Floats] = [np.zeros(0)]
        values = scores.copy()
        for some, peaks, _ in forecast.with_one_more(candidates):
            found += [(at, leader) for leader in range(len(model.states)) for at in some.tolist()]
            values.append(model.worth(peaks[0]).ravel())
            scores.append(self._scores(peaks, sharpness).ravel())
        return Additions(before, tuple(found), np.concatenate(scores), np.concatenate(values))

    def _scores(self, peaks: Floats, sharpness: float) -> Floats:
        return np.asarray(np.nan_to_num(nearness(peaks[0], sharpness) @ self._weights))

    def _shortlist(self, candidates: Ints, gain: Floats) -> Ints:
        rankings = np.argsort(-gain), by_merit(gain, self.model.candidates.cost[candidates])
        return np.unique([candidates[ranked[:TRIED]] for ranked in rankings])


class Climb:
    """One search."""

    def __init__(self, climber: Climber, search: Search) -> None:
        self._climber, self._model, self._deadline = climber, climber.model, search.deadline
        self._search = replace(search, deadline=search.deadline.part(0.9))  # the rest is to prune
        self._best = Choice((), worth_of(self._model, ()), 0)

    def best(self, starts: Iterable[Pins]) -> Choice:
        for start in (starts := list(starts)):
            self._note(start, worth_of(self._model, start))
        # The first start comes first: with little time, a few swaps beat half a greedy plan.
        climbs: list[tuple[Pins, float]]
        climbs = [(start, SHARPNESS[0]) for start in starts if self._search.exact]
        climbs[1:1] = [((), sharpness) for sharpness in SHARPNESS]
        for start, sharpness in climbs:
            pins = self._filled(start, sharpness)
            if self._search.exact:
                self._swapped(pins, sharpness)
        if self._search.exact:
            for sharpness in (*SHARPNESS[1::-1], SHARPEST):
                self._swapped(self._filled(self._best.pins, sharpness), sharpness)
        return self._pruned(self._best)

    def _filled(self, pins: Pins, sharpness: float) -> Pins:
        while (more := self._additions(pins, sharpness)) and more.score.max() > more.before:
            cost = self._model.candidates.cost[apart(more.pins)[0]]
            useful = np.flatnonzero(more.score > more.before)
            best = useful[by_merit(more.score[useful] - more.before, cost[useful])[0]]
            pins = tuple(sorted((*pins, more.pins[best])))
        return pins

    def _swapped(self, pins: Pins, sharpness: float) -> None:
        score, before = self._climber.additions(pins, 0, sharpness).before, None
        while pins != before:
            for pin in (before := pins):
                more = self._additions(without(pins, pin), sharpness)
                if more and more.score.max() > score * PROGRESS:
                    pins = tuple(sorted((*without(pins, pin), more.pins[more.score.argmax()])))
                    score = more.score.max()
            pins = self._filled(pins, sharpness)

    def _additions(self, pins: Pins, sharpness: float) -> Additions | None:
        """None if there is none, or no need or time for one."""
        model, search = self._model, self._search
        if search.settled(self._best.value, model.value.sum()):
            return None
        affordable = model.candidates.affordable(pins, search.budget)
        if not affordable or search.deadline.passed("searching below the roots"):
            return None
        if not (more := self._climber.additions(pins, affordable, sharpness)).pins:
            return None
        self._note((*pins, more.pins[more.value.argmax()]), float(more.value.max()))
        return more

    def _note(self, pins: Pins, value: float) -> None:
        found = Choice.of(self._model, pins, value)
        self._best = max(self._best, found, key=lambda each: each.merit)

    def _pruned(self, choice: Choice) -> Choice:
        """A pin that gains nothing is not spent."""
        for pin in choice.pins[::-1]:
            if not self._deadline.left:
                break
            rest = without(choice.pins, pin)
            if (value := worth_of(self._model, rest)) >= choice.value:
                choice = Choice.of(self._model, rest, value)
        return choice
