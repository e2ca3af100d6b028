"""`structural` and `signed`: a node counts once no open root is left above it."""

import numpy as np

from pinfold.planning.base import Planner
from pinfold.planning.by_roots.covering import best_cover
from pinfold.planning.by_roots.groups import group_components
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline


class RootPlanner(Planner):
    def __init__(self, problem: Problem, largest_budget: float, deadline: Deadline) -> None:
        super().__init__(problem)
        control, structure = problem.control, problem.control.network.structure
        roots = problem.open_roots(control)
        value = np.bincount(structure.component, problem.terms.value).astype(float)
        self._groups = group_components(
            structure.feeds, roots, value, problem.pinner.root_cost, largest_budget, deadline
        )
        self._granted = float(problem.terms.value[control.clear_of(roots)].sum())

    def search(self, search: Search) -> Candidate:
        cover = best_cover(self._groups, search.beyond(self._granted))
        control, cost = self.problem.pinner.pin(cover.roots)
        guaranteed = control.clear_of(self.problem.open_roots(control))
        return self.problem.candidate(control, cost, guaranteed, self._granted + cover.bound)
