"""The best vertices to hold."""

from dataclasses import dataclass

import numpy as np
import pulp

from pinfold.numerics.arrays import Mask
from pinfold.numerics.descendants import sums_along_paths
from pinfold.numerics.digraphs import edges_of
from pinfold.numerics.dominators import MOST_FLOW, minimum_cut
from pinfold.planning.amounts import ROUNDING, Resolution
from pinfold.planning.by_shields.shields import Shields
from pinfold.planning.ilp import fits_in_time, maximise
from pinfold.planning.search import Search, by_merit, fractional_knapsack
from pinfold.support.deadline import Deadline

STRIDE = 1 / 8  # of the budget that is left; the greedy start spends so much in one step


@dataclass(frozen=True)
class Choice:
    held: Mask
    bound: float  # no holds within the budget are worth more


def best_holds(shields: Shields, search: Search) -> Choice:
    """Shield all if the budget allows. If not, let the ILP improve a heuristic and prove it."""
    if not len(shields):
        return Choice(np.zeros(0, dtype=bool), 0)
    budget, total = search.budget, float(shields.value.sum())
    cut, least_cost = _cheapest_for_all(shields, budget)
    if shields.cost[cut].sum() <= budget:
        return Choice(shields.needed(cut), total)

    bound = total - float(shields.value[shields.value > 0].min()) * (least_cost > budget)
    held, bound = _greedy(shields, budget, search.deadline), min(bound, _bound(shields, budget))
    coefficients = 3 * shields.feeds.nnz + len(shields)
    if search.wants_solver(shields.worth(held), bound) and fits_in_time(coefficients, search):
        solved, proven = _solve(shields, held, search)
        held, bound = max(held, solved, key=shields.worth), min(bound, proven)
    return Choice(shields.needed(held), bound)


def _cheapest_for_all(shields: Shields, budget: float) -> tuple[Mask, float]:
    """Holds that shield all value, and at most the least that any such holds cost."""
    exposed, valued, cost = shields.exposed, shields.value > 0, shields.cost
    unavoidable, enough = float(cost[exposed & valued].sum()), float(cost[exposed].sum())
    if unavoidable > budget or unavoidable == enough:
        return exposed, unavoidable
    resolution, unit = Resolution.of(cost[cost <= enough]), 2 * enough / MOST_FLOW
    unit = max(resolution.size, unit) if resolution.exact else unit
    capacity = np.minimum(cost / unit * (1 + ROUNDING / 10), MOST_FLOW).astype(np.int64)
    sources, sinks = np.flatnonzero(exposed), np.flatnonzero(valued)
    cut, flow = minimum_cut(shields.feeds, sources, sinks, capacity)
    return cut, flow * unit * (1 - ROUNDING / 5)


def _bound(shields: Shields, budget: float) -> float:
    """Whatever counts is below some hold."""
    at_stake = np.minimum(sums_along_paths(shields.feeds, shields.value), shields.value.sum())
    allowed = shields.cost <= budget
    at_stake, cost = at_stake[allowed], shields.cost[allowed]
    return float(at_stake @ fractional_knapsack(at_stake, cost, budget))


def _greedy(shields: Shields, budget: float, deadline: Deadline) -> Mask:
    """Hold the vertices that win most for their cost. Out of time, take all in one step."""
    held, cost = np.zeros(len(shields), dtype=bool), shields.cost
    while True:
        left, wins = budget - cost[held].sum(), shields.wins(held)
        useful = np.flatnonzero((wins > 0) & (cost <= left))
        ranked, last = useful[by_merit(wins[useful], cost[useful])], not deadline.left
        taken = np.cumsum(cost[ranked]) <= left * (1 if last else STRIDE)
        taken[:1] = True
        held[ranked[taken]] = True
        if last or not ranked.size:
            return held
        held = shields.needed(held)
        deadline.passed("searching for holds")


def _solve(shields: Shields, start: Mask, search: Search) -> tuple[Mask, float]:
    """Maximise the value of z, with z_v <= y_v + z_u if u feeds v. If v is exposed, z_v is y_v."""
    model, allowed = pulp.LpProblem("holding"), np.flatnonzero(shields.cost <= search.budget)
    y = {v: model.add_variable(f"y{v}", cat=pulp.LpBinary) for v in allowed.tolist()}
    z = [
        y[v] if exposed else model.add_variable(f"z{v}", cat=pulp.LpBinary)
        for v, exposed in enumerate(shields.exposed.tolist())
    ]
    for u, v in zip(*(each.tolist() for each in edges_of(shields.feeds)), strict=True):
        held = [(y[v], -1)] if v in y else []
        model += pulp.LpAffineExpression([(z[v], 1), (z[u], -1), *held]) <= 0

    known = dict(zip(z, shields.counted(start).astype(float).tolist(), strict=True))
    known |= dict(zip(y.values(), start[allowed].astype(float).tolist(), strict=True))
    costs = list(y.values()), shields.cost[allowed]
    answer = maximise(model, (z, shields.value), costs, known, search)
    if answer.values is None or shields.cost[allowed] @ answer.values > search.budget:
        return start, answer.bound
    return np.isin(np.arange(len(shields)), allowed[answer.values > 0]), answer.bound
