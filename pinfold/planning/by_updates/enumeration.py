"""Try every plan: each set of candidates, with each way to give them leaders."""

import numpy as np

from pinfold.numerics.arrays import Ints
from pinfold.planning.by_updates.forecast import Choice, Forecast
from pinfold.planning.by_updates.model import Model
from pinfold.planning.search import Search
from pinfold.planning.subsets import Work, grown

SECONDS_AN_UPDATE, SECONDS_A_LIMIT = 2.5e-4, 5e-6


def seconds_to_enumerate(model: Model, budget: float, most: float) -> float:
    """By estimate. Infinite if that is beyond `most`, or if it would prove nothing."""
    if not model.error < np.inf:
        return np.inf
    limits, watched = sum(len(each.limits) for each in model.spreads), len(model.value)
    seconds = SECONDS_AN_UPDATE * len(model.spreads) + SECONDS_A_LIMIT * limits
    work = Work(seconds, entries_a_set=limits * watched, entries_a_plan=4 * watched)
    return model.candidates.seconds_for_all(budget, work, most)


def best_of_all(model: Model, search: Search) -> tuple[Choice, float]:
    """Also a bound on all plans, which allows for the errors; infinite unless all were tried."""
    peaks, total = Forecast.of(model, ()).peaks[0], float(model.value.sum())
    best = Choice((), float(model.worth(peaks)), 0)
    bound = float(~(peaks > model.highest + model.error) @ model.value)
    for stem in model.candidates.stems(search.budget):
        if search.settled(best.value, total) or search.deadline.passed("trying every plan"):
            return best, np.inf
        found, most = _best_on(model, *stem)
        best, bound = max(best, found, key=lambda each: each.merit), max(bound, most)
    return best, bound


def _best_on(model: Model, stem: Ints, leaders: Ints, candidates: Ints) -> tuple[Choice, float]:
    choices, bound = [], 0.0
    for some, peaks, error in Forecast(model, stem, leaders).with_one_more(candidates):
        values = model.worth(peaks).transpose(2, 0, 1)  # so that the cheapest wins a tie
        at, way, leader = map(int, np.unravel_index(values.argmax(), values.shape))
        pins = grown(stem, leaders[way], some[at], leader)
        choices.append(Choice.of(model, pins, float(values.max())))
        possible = ~(peaks > model.highest + error[:, None])
        bound = max(bound, float((possible @ model.value).max()))
    return max(choices, key=lambda each: each.merit), bound
