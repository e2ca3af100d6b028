"""`bounded` and `known`: a node counts if its numbers say so, and at least if `signed` does."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.limits import doubt_note
from pinfold.numerics.arrays import Mask
from pinfold.planning.amounts import ROUNDING
from pinfold.planning.base import Credit, Planner, time_note
from pinfold.planning.by_gains.baseline import recount_seconds, solve_baseline
from pinfold.planning.by_gains.formulation import formulate
from pinfold.planning.by_gains.recount import Recount
from pinfold.planning.by_gains.selection import Selection, select
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline
from pinfold.support.errors import counted

MARGIN = 1.5  # on the estimate of the time that is needed


class GainPlanner(Planner):
    def __init__(self, problem: Problem, signed: Planner, deadline: Deadline) -> None:
        super().__init__(problem)
        self._signed = signed
        self.baseline = solve_baseline(problem, deadline)
        self._linear = formulate(problem, self.baseline, deadline)
        self._recount = Recount(problem, self.baseline)
        # Earlier choices of offers with their costs, the dearest first, to start later searches.
        self._earlier = [(0.0, np.zeros(len(self._linear.offers), dtype=bool))]

    def notes(self, candidate: Candidate) -> list[str]:
        if not (unsolved := self.unsolved_roots(candidate)):
            return doubt_note(self.in_doubt(candidate.control) & self.problem.terms.counted)
        undone = f"the gains of {counted(unsolved, 'root')} were solved"
        return [time_note(undone, MARGIN * self.baseline.seconds_needed)]

    def unsolved_roots(self, candidate: Candidate) -> int:
        return 0 if self.problem.starts_inside else self.baseline.gains.unsolved

    @property
    def recount_seconds(self) -> float:
        return recount_seconds(self.problem)

    def search(self, search: Search) -> Candidate:
        problem = self.problem
        signed = self._signed.search(
            replace(search, deadline=search.deadline.part(0.3), enough=None)
        )
        selection = self._select(search)
        bound = max(self._linear.granted + selection.bound, signed.value)

        def recounted(control: Control, cost: float) -> Candidate:
            return problem.candidate(control, cost, self.guaranteed(control), bound)

        pinned = problem.pinner.take(self._linear.offers[selection.chosen])
        candidates = [recounted(problem.control, 0), recounted(*pinned)]
        if signed.merit > candidates[-1].merit:
            candidates.append(recounted(signed.control, signed.cost))
        return max(candidates, key=lambda candidate: candidate.merit)

    def guaranteed(self, control: Control) -> Mask:
        return self._recount.guaranteed(control)

    def contributions(self, candidate: Candidate) -> Credit:
        return Credit(self._recount.contributions(candidate.control))

    def in_doubt(self, control: Control) -> Mask:
        return self._recount.in_doubt(control)

    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        pinner, linear = self.problem.pinner, self._linear
        offers, thresholds = linear.offers, linear.thresholds
        pins = pinner.taken_by(candidate.control)
        same = [offers.same_as(pins, k) for k in range(len(pins))]
        # Another offer is known to be as good only if the search's numbers leave nothing out.
        reliable = all(each.any() for each in same) and not linear.error_per_pin.any()
        needed = candidate.value * (1 - ROUNDING) - linear.granted
        for k, leader_state in enumerate(candidate.control.since(self.problem.control)[1]):
            equals = pins[np.array([k])]
            if reliable:
                others = np.any(same, axis=0) & ~same[k]
                slack = thresholds.slack(others)
                worth = thresholds.worth(slack) + thresholds.wins(slack, thresholds.extremes(1))
                equals += offers[(worth >= needed) & ~np.isin(offers.root, offers.root[others])]
            yield pinner.nodes_for(equals, leader_state, pins.cost[k])

    def _select(self, search: Search) -> Selection:
        linear = self._linear
        start = next(chosen for cost, chosen in self._earlier if cost <= search.budget)
        error = linear.error_within(search.budget)
        selection = select(linear.thresholds, error, start, search.beyond(linear.granted))
        self._earlier.append((linear.offers.cost[selection.chosen].sum(), selection.chosen))
        self._earlier.sort(key=lambda earlier: -earlier[0])
        return selection
