"""Which planner serves which guarantee, on the roots and below them."""

from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.base import Planner
from pinfold.planning.by_gains.planner import GainPlanner
from pinfold.planning.by_roots.planner import RootPlanner
from pinfold.planning.by_shields.planner import ShieldPlanner
from pinfold.planning.by_updates.planner import UpdatePlanner
from pinfold.planning.problem import Problem
from pinfold.results.pins import HOLD
from pinfold.support.deadline import Deadline


def planner_for(problem: Problem, largest_budget: float, deadline: Deadline) -> Planner:
    budget = largest_budget * AFFORDABLE
    if problem.by_roots and problem.below_roots:
        return ShieldPlanner(problem, budget, deadline)
    by_roots = RootPlanner(problem, budget, deadline)
    if problem.by_roots:
        return by_roots
    by_gains = GainPlanner(problem, by_roots, deadline)
    if not problem.below_roots:
        return by_gains
    shields = ShieldPlanner(problem, budget, deadline) if problem.control.strength == HOLD else None
    return UpdatePlanner(problem, by_gains, shields, deadline)
