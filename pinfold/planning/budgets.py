"""Questions that take a planner through many budgets: the cheapest plan, and the curve."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.deadline import Deadline
from pinfold.planning.planners import Planner
from pinfold.planning.terms import Outcome, grain, rounded_down

MOST_POINTS = 200


@dataclass(frozen=True)
class Cheapest:
    outcome: Outcome
    reached: bool
    least_cost: float | None  # proven; None if it is not reached
    optimal: bool  # proven the cheapest, or proven out of reach


def cheapest(planner: Planner, share: float, deadline: Deadline) -> Cheapest:
    """Bisect the budget. Each search stops once it knows whether its budget is enough."""
    terms, step = planner.question.terms, planner.question.value_grain
    enough = np.ceil(share * terms.value.sum() / step - 1e-6) * step
    needed, coin = enough - step / 2, grain(terms.cost)
    everything = float(terms.cost[np.isfinite(terms.cost)].sum())
    best = planner.best(everything, deadline.part(0.5), enough)
    if best.value < needed:
        best = max(best, planner.best(everything, deadline), key=lambda outcome: outcome.merit)
    if best.value < needed:
        return Cheapest(best, False, None, best.bound < needed)

    bound, proven, tried = best.bound, 0.0, 0.0  # less than `proven` is not enough
    # First quickly, then to prove. The budget just below the best often ends the search at once.
    for exact in (False, True):
        tried, just_below = proven, exact
        while tried < best.cost - coin / 2 and not deadline.passed("finding the cheapest plan"):
            middle = rounded_down((tried + best.cost - coin) / 2, coin)
            budget = max(best.cost - coin if just_below else middle, tried)
            found = planner.best(budget, deadline.part(0.5), enough, exact=exact)
            just_below = exact and not just_below
            if found.value >= needed:
                best = found
            else:
                tried = budget + coin
                proven = tried if found.bound < needed else proven
    optimal = proven > best.cost - coin / 2
    return Cheapest(replace(best, bound=bound), True, best.cost if optimal else proven, optimal)


def along_budgets(planner: Planner, largest: float, deadline: Deadline) -> dict[float, Outcome]:
    """A quick plan for each budget, then proofs for as long as there is time."""
    coin, step = grain(planner.question.terms.cost), planner.question.value_grain
    stride = coin * max(np.ceil(largest / coin / MOST_POINTS), 1)
    budgets = [*np.arange(0, largest - coin / 2, stride).tolist(), largest]
    total = float(planner.question.terms.value.sum())
    outcomes = [replace(planner.best(0, deadline, exact=False), bound=total)] * len(budgets)

    def learn(index: int, found: Outcome) -> None:
        """A plan serves every budget that affords it, and a bound every smaller budget."""
        for k, (budget, known) in enumerate(zip(budgets, outcomes, strict=True)):
            better = found.merit > known.merit and (k >= index or found.cost <= budget)
            bound = min(known.bound, found.bound) if k <= index else known.bound
            plan = found if better else known
            outcomes[k] = replace(plan, bound=max(bound, plan.value))

    def unproven() -> list[int]:
        return [k for k, each in enumerate(outcomes) if each.value < each.bound - step / 2]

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
    return dict(zip(budgets, outcomes, strict=True))
