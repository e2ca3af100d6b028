"""Which planner serves which guarantee."""

from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.base import Planner
from pinfold.planning.by_gains.planner import GainPlanner
from pinfold.planning.by_roots.planner import RootPlanner
from pinfold.planning.problem import Problem
from pinfold.support.deadline import Deadline


def planner_for(problem: Problem, largest_budget: float, deadline: Deadline) -> Planner:
    by_roots = RootPlanner(problem, largest_budget * AFFORDABLE, deadline)
    return by_roots if problem.by_roots else GainPlanner(problem, by_roots, deadline)
