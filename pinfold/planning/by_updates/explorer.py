"""All that is asked of a model, in terms of plans."""

from collections.abc import Iterable

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.amounts import ROUNDING
from pinfold.planning.by_updates.climbing import Climb, Climber
from pinfold.planning.by_updates.enumeration import best_of_all, seconds_to_enumerate
from pinfold.planning.by_updates.forecast import Choice, Forecast, worth_of
from pinfold.planning.by_updates.model import Model
from pinfold.planning.search import Search
from pinfold.planning.subsets import apart, without
from pinfold.support.deadline import Deadline

QUICK = 0.3  # seconds; an enumeration that takes no more needs no good start
TRUSTED_ERROR = 1e-5


class Explorer:
    def __init__(self, model: Model) -> None:
        self.candidates, self._model, self._climber = model.candidates, model, Climber(model)

    def best(self, search: Search, starts: Iterable[Control]) -> tuple[Choice, float]:
        """Also a bound on all plans, which is infinite unless all were tried."""
        model, found, most = self._model, [], search.deadline.left if search.exact else QUICK
        seconds = seconds_to_enumerate(model, search.budget, most)
        if seconds > QUICK:
            pins = Climb(self._climber, search).best(map(self.candidates.pins_of, starts)).pins
            found.append(Choice.of(model, pins, worth_of(model, pins)))
            if seconds > search.deadline.left or search.settled(found[0].value, model.value.sum()):
                return found[0], np.inf
        choice, bound = best_of_all(model, search)
        return max([choice, *found], key=lambda each: each.merit), bound

    def contributions(self, control: Control, deadline: Deadline) -> Floats | None:
        """By the model. None unless all new pins are on candidates, and there is time."""
        pins, model = self.candidates.pins_of(control), self._model
        if not self._knows(control):
            return None
        rest = [worth_of(model, without(pins, pin)) for pin in pins if deadline.left]
        return worth_of(model, pins) - np.array(rest) if len(rest) == len(pins) else None

    def substitutes(self, control: Control, number: int, value: float) -> Ints:
        """The nodes on which this new pin would be worth as much, if the model can tell."""
        model, pins = self._model, self.candidates.pins_of(control)
        if not (model.error < TRUSTED_ERROR and self._knows(control)):
            return self.candidates.nodes[:0]
        (at, leader), others = pins[number], without(pins, pins[number])
        nodes, cost, needed = self.candidates.nodes, self.candidates.cost, value * (1 - ROUNDING)
        free = np.setdiff1d(np.flatnonzero(cost <= cost[at]), apart(others)[0])
        as_good = [
            nodes[some[(model.worth(peaks[0, leader]) >= needed) & (error < TRUSTED_ERROR)]]
            for some, peaks, error in Forecast.of(model, others).with_one_more(free)
        ]
        return np.concatenate(as_good)

    def _knows(self, control: Control) -> bool:
        nodes, _ = control.since(self.candidates.in_place)
        return bool(np.isin(nodes, self.candidates.nodes).all())
