"""`bounded` and `known`: a node counts if its numbers say so, and at least if `signed` does."""

from dataclasses import replace

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Mask
from pinfold.planning.base import Planner
from pinfold.planning.by_gains.baseline import solve_baseline
from pinfold.planning.by_gains.formulation import formulate
from pinfold.planning.by_gains.recount import Recount
from pinfold.planning.by_gains.selection import Selection, select
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline


class GainPlanner(Planner):
    def __init__(self, problem: Problem, signed: Planner, deadline: Deadline) -> None:
        super().__init__(problem)
        self._signed = signed
        self._baseline = solve_baseline(problem, deadline)
        self._linear = formulate(problem, self._baseline)
        self._recount = Recount(problem, self._baseline)
        # Earlier choices of offers with their costs, the dearest first, to start later searches.
        self._earlier = [(0.0, np.zeros(len(self._linear.offers.root), dtype=bool))]

    @property
    def notes(self) -> list[str]:
        if not (unsolved := self._baseline.gains.unsolved):
            return []
        return [
            f"time ran out before the gains of {unsolved:,} roots were solved, so the "
            "plan allows for the worst of them; a higher `time_limit` may guarantee far more"
        ]

    @property
    def recount_seconds(self) -> float:
        return self._recount.seconds

    @property
    def unsearched(self) -> Mask:
        control = self.problem.control
        oscillating = control.unpinned_roots & control.network.structure.oscillating
        return np.asarray(oscillating & ~self.problem.unpinnable_roots)

    def search(self, search: Search) -> Candidate:
        problem, offers = self.problem, self._linear.offers
        signed = self._signed.search(
            replace(search, deadline=search.deadline.part(0.3), enough=None)
        )
        selection = self._select(search)
        chosen, bound = selection.chosen, max(self._linear.granted + selection.bound, signed.value)

        def counted(control: Control, cost: float) -> Candidate:
            return problem.candidate(control, cost, self._recount.guaranteed(control), bound)

        pinned = problem.pinner.pin(offers.root[chosen], offers.state[chosen])
        candidates = [counted(problem.control, 0), counted(*pinned)]
        # The signed plan may pin oscillating roots, which the linear problem cannot.
        beyond = (self.unsearched & ~signed.control.unpinned_roots).any()
        if beyond or signed.merit > candidates[-1].merit:
            candidates.append(counted(signed.control, signed.cost))
        return max(candidates, key=lambda candidate: candidate.merit)

    def _select(self, search: Search) -> Selection:
        linear = self._linear
        start = next(chosen for cost, chosen in self._earlier if cost <= search.budget)
        error = linear.error_within(search.budget)
        selection = select(linear.thresholds, error, start, search.beyond(linear.granted))
        self._earlier.append((linear.offers.cost[selection.chosen].sum(), selection.chosen))
        self._earlier.sort(key=lambda earlier: -earlier[0])
        return selection
