"""`structural` and `signed`: a node counts once no open root is left above it."""

from collections.abc import Iterator

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Mask
from pinfold.planning.amounts import ROUNDING
from pinfold.planning.base import Credit, Planner
from pinfold.planning.by_roots.covering import best_cover
from pinfold.planning.by_roots.groups import group_components
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline


class RootPlanner(Planner):
    def __init__(self, problem: Problem, largest_budget: float, deadline: Deadline) -> None:
        super().__init__(problem)
        control, structure = problem.control, problem.control.structure
        roots = problem.open_roots(control)
        value = np.bincount(structure.component, problem.terms.value).astype(float)
        self._groups = group_components(
            structure.feeds, roots, value, problem.pinner.root_cost, largest_budget, deadline
        )
        self._granted = float(problem.terms.value[control.clear_of(roots)].sum())

    def search(self, search: Search) -> Candidate:
        cover = best_cover(self._groups, search.beyond(self._granted))
        control, cost = self.problem.pinner.pin(cover.roots)
        bound = self._granted + cover.bound
        return self.problem.candidate(control, cost, self.guaranteed(control), bound)

    def guaranteed(self, control: Control) -> Mask:
        return control.clear_of(self.problem.open_roots(control))

    def contributions(self, candidate: Candidate) -> Credit:
        problem, structure = self.problem, self.problem.control.structure
        nodes, _ = candidate.control.since(problem.control)
        value = problem.terms.value * candidate.guaranteed
        return Credit(structure.sums_below(structure.component[nodes], value))

    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        problem, groups = self.problem, self._groups
        component, cost = problem.control.structure.component, problem.terms.cost
        nodes, _ = candidate.control.since(problem.control)
        pinned = np.isin(groups.roots, component[nodes])
        for node, lost in zip(nodes, self.contributions(candidate).lost, strict=True):
            wins = groups.wins(pinned & (groups.roots != component[node]))
            roots = np.append(groups.roots[wins >= lost * (1 - ROUNDING)], component[node])
            yield np.isin(component, roots) & (cost <= cost[node])
