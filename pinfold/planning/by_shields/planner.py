"""Holds under `structural` and `signed`: a node counts once no open root reaches it."""

from collections.abc import Iterator

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Ints, Mask
from pinfold.planning.amounts import ROUNDING
from pinfold.planning.base import Credit, Planner
from pinfold.planning.by_shields.choice import best_holds
from pinfold.planning.by_shields.reduction import reduced, within_reach
from pinfold.planning.by_shields.shields import Shields
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline

FEW_VERTICES = 5_000  # among more, substitutes are looked for only while there is time


class ShieldPlanner(Planner):
    def __init__(self, problem: Problem, largest_budget: float, deadline: Deadline) -> None:
        super().__init__(problem)
        self._deadline = deadline
        self._shields = within_reach(Shields.of(problem), min(largest_budget, problem.most_spent))
        self._granted = float(problem.terms.value[self.guaranteed(problem.control)].sum())
        structure = problem.control.structure
        self._in_root = problem.open_roots(problem.control)[structure.component]

    def search(self, search: Search) -> Candidate:
        problem, component = self.problem, self.problem.control.structure.component
        shields = reduced(self._shields, search.budget, search.deadline.part(0.5))
        choice = best_holds(shields, search.beyond(self._granted))
        nodes = shields.node[choice.held]
        on_roots = problem.pinner.nodes_on(component[nodes[self._in_root[nodes]]])
        nodes = np.union1d(on_roots, nodes[~self._in_root[nodes]])
        control, cost = problem.control.pinning(nodes), float(problem.cost[nodes].sum())
        bound = self._granted + choice.bound
        return problem.candidate(control, cost, self.guaranteed(control), bound)

    def guaranteed(self, control: Control) -> Mask:
        return control.clear_of(self.problem.open_roots(control))

    def contributions(self, candidate: Candidate) -> Credit:
        """No hold of a plan is shielded by the others, so without it all below it is lost."""
        nodes, _ = candidate.control.since(self.problem.control)
        cut, value = candidate.control.structure, self.problem.terms.value * candidate.guaranteed
        return Credit(cut.sums_below(cut.component[nodes], value))

    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        problem, shields = self.problem, self._shields
        nodes, _ = candidate.control.since(problem.control)
        stands_for = self._vertex_nodes()
        for node, lost in zip(nodes, self.contributions(candidate).lost, strict=True):
            as_good = stands_for[[node]]
            if self._deadline.left or len(shields) < FEW_VERTICES:
                wins = shields.wins(np.isin(shields.node, stands_for[nodes[nodes != node]]))
                as_good = shields.node[wins >= lost * (1 - ROUNDING)]
            yield np.isin(stands_for, as_good) & (problem.cost <= problem.cost[node])

    def _vertex_nodes(self) -> Ints:
        """For each node, the one that stands for it in the graph of shields."""
        structure = self.problem.control.structure
        own = np.arange(len(self._in_root))
        return np.where(self._in_root, structure.first[structure.component], own)
