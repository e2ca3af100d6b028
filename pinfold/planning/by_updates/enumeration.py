"""Try every plan: each set of candidates, with each way to give them leaders.

A **stem** is a set that the budget lets grow by a later candidate. One forecast serves all the
plans that have one pin more than a stem.
"""

from collections.abc import Iterator

import numpy as np

from pinfold.numerics.arrays import Floats, Ints, ranges
from pinfold.planning.by_updates.forecast import Choice, Forecast
from pinfold.planning.by_updates.model import Model
from pinfold.planning.search import Search

SECONDS_A_STEM, SECONDS_A_LIMIT, SECONDS_AN_ENTRY = 2.5e-4, 5e-6, 2e-9
MOST_PLANS = 5_000_000  # sets of one size
MOST_MEANS = 5_000_000  # entries, for all the ways to give one stem its leaders


def seconds_to_enumerate(model: Model, budget: float, most: float) -> float:
    """By estimate. Infinite if that is beyond `most`, or if it would prove nothing."""
    limits, seconds = sum(len(each.limits) for each in model.spreads), 0.0
    if not model.error < np.inf:
        return np.inf
    for stems, ends in _stems(model.cost, budget):
        plans, ways = (ends - _next(stems)).sum(), len(model.states) ** (stems.shape[1] + 1)
        seconds += len(stems) * (SECONDS_A_STEM * len(model.spreads) + SECONDS_A_LIMIT * limits)
        seconds += plans * len(model.value) * (limits + 4 * ways) * SECONDS_AN_ENTRY
        if seconds > most or plans > MOST_PLANS or ways * len(model.value) > MOST_MEANS:
            return np.inf
    return seconds


def best_of_all(model: Model, search: Search) -> tuple[Choice, float]:
    """Also a bound on all plans, which allows for the errors; infinite unless all were tried."""
    peaks, total = Forecast.of(model, ()).peaks[0], float(model.value.sum())
    best = Choice((), float(model.worth(peaks)), 0)
    bound = float(~(peaks > model.highest + model.error) @ model.value)
    for stems, ends in _stems(model.cost, search.budget):
        size, count = stems.shape[1], len(model.states)
        leaders = np.arange(count**size)[:, None] // count ** np.arange(size) % count
        for stem, first, end in zip(stems, _next(stems), ends, strict=True):
            if search.settled(best.value, total) or search.deadline.passed("trying every plan"):
                return best, np.inf
            found, most = _best_on(model, stem, leaders, np.arange(first, end))
            best, bound = max(best, found, key=lambda each: each.merit), max(bound, most)
    return best, bound


def _best_on(model: Model, stem: Ints, leaders: Ints, candidates: Ints) -> tuple[Choice, float]:
    choices, bound = [], 0.0
    for some, peaks, error in Forecast(model, stem, leaders).with_one_more(candidates):
        values = model.worth(peaks).transpose(2, 0, 1)  # so that the cheapest wins a tie
        at, way, leader = np.unravel_index(values.argmax(), values.shape)
        pins = (*zip(stem.tolist(), leaders[way].tolist(), strict=True), (some[at], int(leader)))
        choices.append(Choice.of(model, pins, float(values.max())))
        possible = ~(peaks > model.highest + error[:, None])
        bound = max(bound, float((possible @ model.value).max()))
    return max(choices, key=lambda each: each.merit), bound


def _stems(cost: Floats, budget: float) -> Iterator[tuple[Ints, Ints]]:
    """Size by size: the stems as rows, and where the candidates that each can afford end."""
    sets = np.zeros((1, 0), dtype=np.int32)
    while True:
        ends = np.searchsorted(cost, budget - cost[sets].sum(axis=1), side="right")
        growing = ends > _next(sets)
        if not growing.any():
            return
        stems, ends = sets[growing], ends[growing]
        yield stems, ends
        counts = ends - _next(stems)
        added = ranges(_next(stems), counts).astype(np.int32)
        sets = np.column_stack([np.repeat(stems, counts, axis=0), added])


def _next(sets: Ints) -> Ints:
    return np.asarray(sets.max(axis=1, initial=-1) + 1)
