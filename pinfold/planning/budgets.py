"""Ways to ask a planner: for one budget, for the cheapest plan, and along the budgets."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pinfold.planning.base import Planner
from pinfold.planning.problem import Candidate
from pinfold.support.deadline import Deadline

MOST_POINTS = 200


@dataclass(frozen=True)
class Verdict:
    """A plan, and what is proven about it."""

    candidate: Candidate
    reached: bool | None  # does it cover the share, if one was asked for?
    least_cost: float | None  # at which any plan could, if this one does
    optimal: bool  # proven the best, the cheapest, or that the share is out of reach


def within_budget(planner: Planner, budget: float, deadline: Deadline) -> Verdict:
    candidate = planner.best(budget, deadline)
    return Verdict(candidate, None, None, planner.problem.proves(candidate))


def cheapest(planner: Planner, share: float, deadline: Deadline) -> Verdict:
    """The cheapest plan that guarantees this share of the value, or else the best plan.

    It bisects the budget. Each search stops once it knows whether its budget is enough.
    """
    problem, terms = planner.problem, planner.problem.terms
    enough = problem.value_resolution.threshold(share * terms.value.sum())

    def reaches(candidate: Candidate) -> bool:
        # All means all, even a node whose value vanishes in the sum.
        return bool(
            candidate.guaranteed[terms.value > 0].all() if share == 1 else candidate.value >= enough
        )

    everything = problem.most_spent
    best = planner.best(everything, deadline.part(0.5), enough)
    if not reaches(best):
        best = max(best, planner.best(everything, deadline), key=lambda candidate: candidate.merit)
    if not reaches(best):
        return Verdict(best, False, None, best.bound < enough)

    bound, costs = best.bound, problem.cost_resolution(best.cost)
    refuted = -math.inf  # a budget that is proven too small

    def leaves_room(too_small: float) -> bool:
        return costs.above(too_small) < best.cost - costs.size / 2

    # First quickly, then to prove. The budget just below the best often ends the search at once.
    for exact in (False, True):
        failed, just_below = refuted, exact
        while leaves_room(failed) and not deadline.passed("finding the cheapest plan"):
            low, high = costs.above(failed), best.cost - costs.size
            budget = max(high if just_below else costs.floor((low + high) / 2), low)
            found = planner.best(budget, deadline.part(0.5), enough, exact=exact)
            just_below = exact and not just_below
            if reaches(found) and found.cost < best.cost:
                best, costs = found, problem.cost_resolution(found.cost)
            else:
                failed = budget
                refuted = budget if found.bound < enough else refuted
    least_cost = costs.above(refuted) if leaves_room(refuted) else best.cost
    return Verdict(replace(best, bound=bound), True, least_cost, not leaves_room(refuted))


def along_budgets(planner: Planner, largest: float, deadline: Deadline) -> dict[float, Candidate]:
    """A quick plan for each budget, then proofs for as long as there is time."""
    step, resolution = (
        planner.problem.cost_resolution(largest).size,
        planner.problem.value_resolution,
    )
    useful = min(largest, planner.problem.most_spent)
    stride = step * max(np.ceil(useful / step / MOST_POINTS), 1)
    below = stride * np.arange(MOST_POINTS + 1)
    budgets = [*below[below < largest - step / 2].tolist(), largest]
    total = float(planner.problem.terms.value.sum())
    candidates = [replace(planner.best(0, deadline, exact=False), bound=total)] * len(budgets)

    def learn(index: int, found: Candidate) -> None:
        """A plan serves every budget that affords it, and a bound every smaller budget."""
        for k, (budget, known) in enumerate(zip(budgets, candidates, strict=True)):
            better = found.merit > known.merit and (k >= index or found.cost <= budget)
            bound = min(known.bound, found.bound) if k <= index else known.bound
            plan = found if better else known
            candidates[k] = replace(plan, bound=max(bound, plan.value))

    def unproven() -> list[int]:
        return [
            k for k, each in enumerate(candidates) if not resolution.reaches(each.value, each.bound)
        ]

    # From coarse to fine, so that a curve cut short is still the whole curve.
    last, quick = len(budgets) - 1, deadline.part(0.7)
    learn(last, planner.best(largest, quick, exact=False))
    for index in sorted(range(last), key=lambda k: -(k & -k or last)):
        if index in unproven() and not quick.passed("tracing the curve"):
            learn(index, planner.best(budgets[index], quick, exact=False))
    proving = deadline.part(1, planner.recount_seconds)
    for index in range(len(budgets)):
        if index in unproven() and not proving.passed("tracing the curve"):
            share = min(2 / sum(k >= index for k in unproven()), 1)
            learn(index, planner.best(budgets[index], deadline.part(share)))
    return dict(zip(budgets, candidates, strict=True))
