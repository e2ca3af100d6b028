"""The best roots to pin when a node counts only once all roots above it are pinned."""

from dataclasses import dataclass

import numpy as np
import pulp

from pinfold.numerics.arrays import Floats, Ints, Mask, first_alike, place_among_equals
from pinfold.numerics.digraphs import digraph, edges_of
from pinfold.planning.by_roots.groups import Groups
from pinfold.planning.ilp import maximise
from pinfold.planning.search import Search, by_merit, fractional_knapsack

SEEDS = 4  # valuable groups that the heuristic tries to complete


@dataclass(frozen=True)
class Cover:
    roots: Ints  # the components to pin
    bound: float  # no roots within the budget are worth more


def best_cover(groups: Groups, search: Search) -> Cover:
    """Start from a heuristic, and let the ILP improve it and prove what it can."""
    budget = search.budget
    groups = _undominated(groups.without(groups.least_cost > budget), budget)
    if groups.cost.sum() <= budget:
        return Cover(groups.roots, float(groups.value.sum()))
    pinned, bound = _greedy(groups, budget), _knapsack_bound(groups, budget)
    if search.wants_solver(groups.worth(pinned), bound):
        solved, proven = _solve(groups, pinned, search)
        pinned, bound = max(pinned, solved, key=groups.worth), min(bound, proven)
    useful = groups.roots_above(np.flatnonzero(groups.guaranteed(pinned) & (groups.value > 0)))
    return Cover(groups.roots[useful], bound)


def _undominated(groups: Groups, budget: float) -> Groups:
    """Drop the roots that a plan could always trade for a better one.

    A plan holds at most k roots. If all that a root takes part in is worth no more than what
    each of k of the cheapest roots is worth alone, one of those is free to replace it.
    """
    while count := len(groups.roots):
        cheapest = np.flatnonzero(groups.cost == groups.cost.min())
        if groups.cost.min() * len(cheapest) <= budget:
            break
        most = int(budget / groups.cost.min())
        best = cheapest[np.argsort(-groups.value[cheapest], kind="stable")[:most]]
        dominated = np.zeros(len(groups.value), dtype=bool)
        dominated[:count] = groups.value @ groups.needs <= groups.value[best].min()
        dominated[:count] &= ~groups.roots_above(np.flatnonzero(groups.unlisted))
        dominated[best] = False
        if not dominated.any():
            break
        groups = groups.without(dominated)
    return groups


def _shares(groups: Groups) -> Floats:
    """Each root's equal share of the listed groups that need it."""
    shares: Floats = groups.value / np.maximum(np.diff(groups.needs.indptr), 1) @ groups.needs
    return shares


def _knapsack_bound(groups: Groups, budget: float) -> float:
    """No plan is worth more than its roots' shares, and all the unlisted groups."""
    shares = _shares(groups)
    taken = fractional_knapsack(shares, groups.cost, budget)
    return float(shares @ taken + groups.value[groups.unlisted].sum())


def _greedy(groups: Groups, budget: float) -> Mask:
    """Complete one valuable group, or none, and spend the rest on the roots of most merit."""
    count = len(groups.roots)
    rankings = [by_merit(gain, groups.cost) for gain in (groups.value[:count], _shares(groups))]
    valuable = count + np.argsort(-groups.value[count:])[:SEEDS]
    plans = []
    for seed in (valuable[:0], *valuable[:, None]):
        required = groups.roots_above(seed)
        if (left := budget - groups.cost[required].sum()) < 0:
            continue
        for ranked in rankings:
            others = ranked[~required[ranked]]
            plans.append(required.copy())
            plans[-1][others[np.cumsum(groups.cost[others]) <= left]] = True
    return max(plans, key=groups.worth)


def _solve(groups: Groups, start: Mask, search: Search) -> tuple[Mask, float]:
    """The paper's ILP, on groups: maximise the value of z, with z_g <= z_f if f feeds g.

    A root's z is its pin. Interchangeable roots share one integer variable, which counts them.
    """
    count = len(groups.roots)
    twin = np.arange(len(groups.value))
    twin[:count] = first_alike(groups.feeds[:count], groups.cost, groups.value[:count])
    first, variable, copies = np.unique(twin, return_inverse=True, return_counts=True)
    roots = first[first < count]
    tails, heads = edges_of(groups.feeds)
    tails, heads = edges_of(digraph(len(first), variable[tails], variable[heads]))

    problem = pulp.LpProblem("pinning")
    most = copies.tolist()
    z = [problem.add_variable(f"z{k}", 0, top, pulp.LpInteger) for k, top in enumerate(most)]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        problem += pulp.LpAffineExpression([(z[head], most[tail]), (z[tail], -1)]) <= 0

    known = dict(zip(z, np.bincount(variable, groups.guaranteed(start)).tolist(), strict=True))
    answer = maximise(
        problem, (z, groups.value[first]), (z[: len(roots)], groups.cost[roots]), known, search
    )
    if answer.values is None:
        return start, answer.bound
    pinned = place_among_equals(variable[:count]) < answer.values[variable[:count]]
    return pinned if groups.cost[pinned].sum() <= search.budget else start, answer.bound
