"""Questions that take a planner through many budgets: the cheapest plan, and the curve."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.deadline import Deadline
from pinfold.planning.planners import Planner
from pinfold.planning.reasons import roots_above_missed
from pinfold.planning.terms import Candidate, Grain

MOST_POINTS = 200


@dataclass(frozen=True)
class Cheapest:
    candidate: Candidate
    reached: bool
    least_cost: float | None  # proven; None if it is not reached
    optimal: bool  # proven the cheapest, or proven out of reach


def cheapest(planner: Planner, share: float, deadline: Deadline) -> Cheapest:
    """The cheapest plan that guarantees this share of the value, or else the best plan."""
    found, question = _bisect(planner, share, deadline), planner.question
    roots = roots_above_missed(found.candidate, question.terms, planner.unsearched)
    if found.reached or not roots.any():
        return found
    # What stands in the way may be oscillating roots: pin them, and search again.
    control, cost = question.pinner.pin(np.flatnonzero(roots))
    again = _bisect(replace(question, control=control).planner(np.inf, deadline), share, deadline)
    candidate = replace(again.candidate, cost=again.candidate.cost + cost)
    if candidate.value <= found.candidate.value:
        return replace(found, optimal=False)
    return Cheapest(candidate, again.reached, 0 if again.reached else None, optimal=False)


def _bisect(planner: Planner, share: float, deadline: Deadline) -> Cheapest:
    """Each search stops once it knows whether its budget is enough."""
    terms, costs = planner.question.terms, Grain.of(planner.question.terms.cost)
    enough, coin = planner.question.value_grain.threshold(share * terms.value.sum()), costs.size

    def reaches(candidate: Candidate) -> bool:
        # All means all, even a node whose value vanishes in the sum.
        return bool(
            candidate.guaranteed[terms.value > 0].all() if share == 1 else candidate.value >= enough
        )

    everything = planner.question.pinner.most_spent
    best = planner.best(everything, deadline.part(0.5), enough)
    if not reaches(best):
        best = max(best, planner.best(everything, deadline), key=lambda candidate: candidate.merit)
    if not reaches(best):
        return Cheapest(best, False, None, best.bound < enough)

    bound, proven, tried = best.bound, 0.0, 0.0  # less than `proven` is not enough
    # First quickly, then to prove. The budget just below the best often ends the search at once.
    for exact in (False, True):
        tried, just_below = proven, exact
        while tried < best.cost - coin / 2 and not deadline.passed("finding the cheapest plan"):
            middle = costs.floor((tried + best.cost - coin) / 2)
            budget = max(best.cost - coin if just_below else middle, tried)
            found = planner.best(budget, deadline.part(0.5), enough, exact=exact)
            just_below = exact and not just_below
            if reaches(found) and found.cost < best.cost:
                best = found
            else:
                tried = budget + coin
                proven = tried if found.bound < enough else proven
    optimal = proven > best.cost - coin / 2
    return Cheapest(replace(best, bound=bound), True, best.cost if optimal else proven, optimal)


def along_budgets(planner: Planner, largest: float, deadline: Deadline) -> dict[float, Candidate]:
    """A quick plan for each budget, then proofs for as long as there is time."""
    coin, grain = Grain.of(planner.question.terms.cost).size, planner.question.value_grain
    useful = min(largest, planner.question.pinner.most_spent)
    stride = coin * max(np.ceil(useful / coin / MOST_POINTS), 1)
    below = stride * np.arange(MOST_POINTS + 1)
    budgets = [*below[below < largest - coin / 2].tolist(), largest]
    total = float(planner.question.terms.value.sum())
    candidates = [replace(planner.best(0, deadline, exact=False), bound=total)] * len(budgets)

    def learn(index: int, found: Candidate) -> None:
        """A plan serves every budget that affords it, and a bound every smaller budget."""
        for k, (budget, known) in enumerate(zip(budgets, candidates, strict=True)):
            better = found.merit > known.merit and (k >= index or found.cost <= budget)
            bound = min(known.bound, found.bound) if k <= index else known.bound
            plan = found if better else known
            candidates[k] = replace(plan, bound=max(bound, plan.value))

    def unproven() -> list[int]:
        return [k for k, each in enumerate(candidates) if not grain.reaches(each.value, each.bound)]

    # From coarse to fine, so that a curve cut short is still the whole curve.
    last, quick = len(budgets) - 1, deadline.part(0.7)
    learn(last, planner.best(largest, quick, exact=False))
    for index in sorted(range(last), key=lambda k: -(k & -k or last)):
        if index in unproven() and not quick.passed("tracing the curve"):
            learn(index, planner.best(budgets[index], quick, exact=False))
    for index in range(len(budgets)):
        if index in unproven() and not deadline.part(1, planner.reserve).passed(
            "tracing the curve"
        ):
            share = min(2 / sum(k >= index for k in unproven()), 1)
            learn(index, planner.best(budgets[index], deadline.part(share)))
    return dict(zip(budgets, candidates, strict=True))
