"""From an aim and a budget to the best pins, whose score is then solved afresh."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.search import by_merit, most_items
from pinfold.planning.steering.aim import Aim
from pinfold.planning.steering.choice import Swaps, best_of_all, pruned, seconds_to_enumerate
from pinfold.planning.steering.scorer import Scorer
from pinfold.planning.steering.singles import Singles, best_singles
from pinfold.planning.subsets import Pins
from pinfold.support.deadline import Deadline

TOLERANCE = 1e-6  # of the score's scale; plans that are closer count as equal
AGREEING = 1e-9  # the same, between a scorer and a fresh steady state
FEWEST_TRIED, MOST_TRIED = 64, 2_000  # candidates at a time
ALL_TRIED, ALL_ENTRIES = 500, 20_000_000  # so many are all tried, if their columns fit
USUAL_ROUNDS = 4
TRIED_IN_A_SECOND = 450  # the work grows with the cube of the candidates


@dataclass(frozen=True)
class Steered:
    after: Aim  # with the new pins in place
    losses: Floats  # if each new pin alone is left out
    optimal: bool
    singles: Singles


def steered(aim: Aim, budget: float, deadline: Deadline) -> Steered:
    budget *= AFFORDABLE
    affordable = aim.useful[aim.cost[aim.useful] <= budget]
    room = min(TRIED_IN_A_SECOND * np.cbrt(deadline.left), MOST_TRIED)
    count = max(int(min(3 * most_items(aim.cost[affordable], budget), room)), FEWEST_TRIED)
    aim.anchored.prepare(min(len(aim.useful), (USUAL_ROUNDS + 2) * count), deadline.part(0.4))
    with np.errstate(all="ignore"):  # the updates only guide
        most_gains = aim.most_gains()
        singles = best_singles(aim, most_gains, deadline.part(0.3))
        contenders = _contenders(aim, affordable, budget, singles, most_gains)
        if not (contenders.size and aim.scale):
            return Steered(aim, np.zeros(0), True, singles)
        if len(contenders) <= min(ALL_TRIED, ALL_ENTRIES / len(aim.cost)):
            plan, bound = _among_all(Scorer(aim, contenders), budget, deadline)
        else:
            plan, bound = _in_rounds(aim, contenders, count, budget, deadline), np.inf
        losses = plan.losses()
    error = float(np.abs(aim.weights) @ (aim.ends.error + plan.after.ends.error))
    optimal = plan.after.score - aim.score - error >= bound - TOLERANCE * aim.scale
    return Steered(plan.after, losses, optimal, singles)


def _contenders(aim: Aim, affordable: Ints, budget: float, singles: Singles, most: Floats) -> Ints:
    """If only one pin fits, no node can be best whose bound is below another's gain."""
    if most_items(aim.cost[affordable], budget) > 1:
        return affordable
    to_beat = singles.gains[aim.cost[singles.nodes] <= budget].max(initial=0)
    likely = np.isin(affordable, singles.nodes[singles.gains >= to_beat])
    return np.asarray(affordable[likely | ~(most[affordable] <= to_beat)])


class _Plan:
    """Pins that a scorer chose, and the steady state that they really give."""

    def __init__(self, scorer: Scorer, pins: Pins, deadline: Deadline) -> None:
        self.scorer, self._deadline, aim = scorer, deadline, scorer.aim
        control = scorer.candidates.control_of(pruned(scorer, pins, deadline))
        self.pins = scorer.candidates.pins_of(control)  # in the order of the nodes
        self.after = replace(aim, control=control) if self.pins else aim
        if self.after.score <= aim.score:  # only where the solves failed
            self.pins, self.after = (), aim

    def losses(self) -> Floats:
        """From the scorer, unless the fresh steady state shows that it is off and there is time."""
        aim, after = self.scorer.aim, self.after
        losses = np.nan_to_num(self.scorer.losses(self.pins))
        if abs(aim.score + self.scorer.gain(self.pins) - after.score) <= AGREEING * aim.scale:
            return losses
        for k, pin in enumerate(after.control.pins[len(aim.control.pins) :]):
            if self._deadline.left:
                losses[k] = after.score - replace(aim, control=after.control.without(pin)).score
        return losses


def _among_all(scorer: Scorer, budget: float, deadline: Deadline) -> tuple[_Plan, float]:
    """Also the most that any plan gains; infinite unless all were tried."""
    pins: Pins = ()
    bound = np.inf
    if seconds_to_enumerate(scorer, budget, deadline.left / 3) < np.inf:
        pins, bound = best_of_all(scorer, budget, deadline)
    if bound == np.inf:
        pins = Swaps(scorer, budget, deadline.part(0.9)).best(pins)
    return _Plan(scorer, pins, deadline), bound


def _in_rounds(aim: Aim, allowed: Ints, count: int, budget: float, deadline: Deadline) -> _Plan:
    """Each round tries the nodes that promise most: alone, and beside the last plan."""

    def best_among(nodes: Ints, start: Control) -> _Plan:
        scorer = Scorer(aim, nodes)
        pins = Swaps(scorer, budget, deadline.part(0.3)).best(scorer.candidates.pins_of(start))
        return _Plan(scorer, pins, deadline)

    alone, began = _by_promise(aim, allowed), deadline.spent
    best = best_among(alone[:count], aim.control)
    while 0 < len(best.pins) < count and deadline.left > deadline.spent - began:
        began, last = deadline.spent, best.after
        beside = _by_promise(last, np.intersect1d(allowed, last.useful))
        nodes = [last.control.since(aim.control)[0], alone[: count // 3], beside[: count // 2]]
        found = best_among(np.unique(np.concatenate(nodes)), last.control)
        if found.after.score <= last.score + aim.negligible:
            break
        best = found
    return best


def _by_promise(aim: Aim, nodes: Ints) -> Ints:
    """The rankings by gain and by gain for the cost take turns."""
    gains = aim.likely_gains()[nodes]
    places = [np.argsort(by_merit(gains, cost)) for cost in (aim.cost[nodes], np.ones(len(nodes)))]
    return nodes[np.argsort(np.min(places, axis=0), kind="stable")]
