"""All that is asked of a model, in terms of plans."""

from collections.abc import Iterable

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.amounts import ROUNDING
from pinfold.planning.by_updates.climbing import Climb, Climber
from pinfold.planning.by_updates.enumeration import best_of_all, seconds_to_enumerate
from pinfold.planning.by_updates.forecast import Choice, Forecast, Pins, without, worth_of
from pinfold.planning.by_updates.model import Model
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline

QUICK = 0.3  # seconds; an enumeration that takes no more needs no good start
TRUSTED_ERROR = 1e-5


class Explorer:
    def __init__(self, in_place: Control, model: Model) -> None:
        self._in_place, self._model, self._climber = in_place, model, Climber(model)
        self._place = {node: at for at, node in enumerate(model.nodes.tolist())}
        self._states = [*in_place.available]

    def best(self, search: Search, starts: Iterable[Control]) -> tuple[Choice, float]:
        """Also a bound on all plans, which is infinite unless all were tried."""
        model, found, most = self._model, [], search.deadline.left if search.exact else QUICK
        seconds = seconds_to_enumerate(model, search.budget, most)
        if seconds > QUICK:
            pins = Climb(self._climber, search).best(map(self._pins_of, starts)).pins
            found.append(Choice.of(model, pins, worth_of(model, pins)))
            if seconds > search.deadline.left or search.settled(found[0].value, model.value.sum()):
                return found[0], np.inf
        choice, bound = best_of_all(model, search)
        return max([choice, *found], key=lambda each: each.merit), bound

    def control_of(self, choice: Choice) -> Control:
        places, leaders = np.array(choice.pins, dtype=np.int64).reshape(-1, 2).T
        nodes, states = self._model.nodes[places], np.array(self._states)[leaders]
        return self._in_place.pinning(np.sort(nodes), states[np.argsort(nodes)])

    def contributions(self, control: Control, deadline: Deadline) -> Floats | None:
        """By the model. None unless all new pins are on candidates, and there is time."""
        pins, model = self._pins_of(control), self._model
        if not self._knows(control):
            return None
        rest = [worth_of(model, without(pins, pin)) for pin in pins if deadline.left]
        return worth_of(model, pins) - np.array(rest) if len(rest) == len(pins) else None

    def substitutes(self, control: Control, number: int, value: float) -> Ints:
        """The nodes on which this new pin would be worth as much, if the model can tell."""
        model, pins = self._model, self._pins_of(control)
        if not (model.error < TRUSTED_ERROR and self._knows(control)):
            return model.nodes[:0]
        (at, leader), others = pins[number], without(pins, pins[number])
        free = np.setdiff1d(np.flatnonzero(model.cost <= model.cost[at]), [it for it, _ in others])
        needed = value * (1 - ROUNDING)
        as_good = [
            model.nodes[some[(model.worth(peaks[0, leader]) >= needed) & (error < TRUSTED_ERROR)]]
            for some, peaks, error in Forecast.of(model, others).with_one_more(free)
        ]
        return np.concatenate(as_good)

    def _knows(self, control: Control) -> bool:
        return len(self._pins_of(control)) == len(control.pins) - len(self._in_place.pins)

    def _pins_of(self, control: Control) -> Pins:
        nodes, states = control.since(self._in_place)
        return tuple(
            (self._place[node], self._states.index(state))
            for node, state in zip(nodes.tolist(), states.tolist(), strict=True)
            if node in self._place
        )
