"""The proof, apart from any search: which followers some pins guarantee."""

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.gains.driven import BATCH
from pinfold.dynamics.gains.totals import least_total
from pinfold.dynamics.limits import Limit, contained, limit
from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.by_gains.baseline import Baseline
from pinfold.planning.problem import Problem
from pinfold.results.pins import Pin


class Recount:
    def __init__(self, problem: Problem, baseline: Baseline) -> None:
        self._problem, self._baseline = problem, baseline
        # Where small gains were not kept, those of the pinned roots are solved again to count.
        self._solves_again = bool(baseline.gains.cutoff.any()) and not baseline.gains.unsolved
        self.seconds = baseline.solve_seconds * (4 if self._solves_again else 1)
        self._counted: dict[tuple[Pin, ...], Mask] = {}

    def guaranteed(self, control: Control) -> Mask:
        """The followers whose worst case, with all errors, is within the leaders' range."""
        problem = self._problem
        if problem.starts_inside:
            return ~control.network.is_leader
        if control.pins not in self._counted:
            spread = problem.spread * self._unpinned_total(control) if problem.spread else 0
            ends = self._ends(control)
            self._counted[control.pins] = contained(control, ends, problem.bound, spread)
        return self._counted[control.pins]

    def _ends(self, control: Control) -> Limit:
        problem = self._problem
        if control.pins == problem.control.pins:
            return self._baseline.ends
        return limit(control, problem.system_under(control), problem.initial_states)

    def _unpinned_total(self, control: Control) -> Floats:
        """At least the sum of each node's gains' magnitudes, over the roots left unpinned."""
        gains = self._baseline.gains
        pinned = self._problem.control.lasting_roots & ~control.lasting_roots
        if self._solves_again and 0 < pinned.sum() <= 2 * BATCH:
            removed = least_total(self._baseline.driven, np.flatnonzero(pinned))
        else:
            removed = abs(gains.matrix) @ pinned.astype(float)
        return np.maximum(gains.total - removed, 0)
