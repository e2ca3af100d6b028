"""For each guarantee: prepare once, then find the best pins for any budget.

Whatever a search returns, the guarantee is counted again from its pins alone.
"""

import time
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pinfold.arrays import Floats, Mask
from pinfold.blocks import all_gains
from pinfold.control import Control
from pinfold.deadline import Deadline
from pinfold.dynamics import Dynamics, Start, dynamics
from pinfold.gains import BATCH, Gains, GainSolver
from pinfold.limits import BOUNDARY, Limit, contained, limit
from pinfold.planning.covering import best_cover
from pinfold.planning.groups import group_components
from pinfold.planning.ilp import Search
from pinfold.planning.offers import Pinner
from pinfold.planning.selection import select
from pinfold.planning.terms import ROUNDING, Candidate, Grain, Terms
from pinfold.planning.thresholds import SIDES, Thresholds, inside
from pinfold.results.plans import Guarantee

FEW_TARGETS = 16  # up to this many, a solve for each target beats one for each root
AFFORDABLE = 1 + ROUNDING
MOST_ENTRIES = 12_000_000  # each state that a root can be given repeats its gains in the search


@dataclass(frozen=True)
class Question:
    """All that a planner needs but the budget."""

    guarantee: Guarantee
    control: Control  # the leaders, and the pins in place
    terms: Terms
    follower_bound: float | None = None  # under `bounded`
    start: Start | None = None  # under `known`

    @cached_property
    def system(self) -> Dynamics:
        return dynamics(self.control)

    @cached_property
    def pinner(self) -> Pinner:
        return Pinner(self.control, self.system, self.terms.cost)

    @cached_property
    def value_grain(self) -> Grain:
        return Grain.of(self.terms.value)

    def candidate(self, control: Control, cost: float, guaranteed: Mask, bound: float) -> Candidate:
        value = float(self.terms.value[guaranteed].sum())
        bound = max(self.value_grain.floor(bound), value)
        return Candidate(control, guaranteed & self.terms.counted, value, cost, bound)

    def proves(self, candidate: Candidate) -> bool:
        return self.value_grain.reaches(candidate.value, candidate.bound)

    def planner(self, largest_budget: float, deadline: Deadline) -> "Planner":
        kind = Planner if self.guarantee in ("structural", "signed") else GainPlanner
        return kind(self, largest_budget * AFFORDABLE, deadline)


class Planner:
    """`structural` and `signed`: a node counts once all the roots above it are dealt with."""

    def __init__(self, question: Question, largest_budget: float, deadline: Deadline) -> None:
        self.question = question
        self.notes: list[str] = []
        self.reserve = 0.0  # the seconds that counting a plan afresh takes
        control, structure = question.control, question.control.network.structure
        roots = self._open_roots(control)
        value = np.bincount(structure.component, question.terms.value).astype(float)
        cost = question.pinner.root_cost
        self._groups = group_components(
            structure.feeds, roots, value, cost, largest_budget, deadline
        )
        self._granted = float(question.terms.value[control.clear_of(roots)].sum())

    def _open_roots(self, control: Control) -> Mask:
        structural = self.question.guarantee == "structural"
        return control.unpinned_roots if structural else control.lasting_roots

    @property
    def unpinnable(self) -> Mask:
        """The roots that matter, and that may not be pinned."""
        return self._open_roots(self.question.control) & np.isinf(self.question.pinner.root_cost)

    @property
    def unsearched(self) -> Mask:
        """The roots that may be pinned, but whose pins the search does not weigh."""
        return np.zeros_like(self.unpinnable)

    def best(
        self, budget: float, deadline: Deadline, enough: float | None = None, *, exact: bool = True
    ) -> Candidate:
        """The best plan found in time. With `enough`, the search ends once that is decided."""
        deadline = deadline.part(0.97, self.reserve)
        grain = self.question.value_grain
        return self._search(Search(budget * AFFORDABLE, deadline, grain, enough, exact))

    def _search(self, search: Search) -> Candidate:
        if search.enough is not None:
            search = replace(search, enough=search.enough - self._granted)
        cover = best_cover(self._groups, search)
        control, cost = self.question.pinner.pin(cover.roots)
        guaranteed = control.clear_of(self._open_roots(control))
        return self.question.candidate(control, cost, guaranteed, self._granted + cover.bound)


class GainPlanner(Planner):
    """`bounded` and `known`: a node counts if its numbers say so, and at least if `signed` does."""

    def __init__(self, question: Question, largest_budget: float, deadline: Deadline) -> None:
        super().__init__(question, largest_budget, deadline)
        control, structure = question.control, question.control.network.structure
        self._bound = abs(control.strongest.state)
        self._spread = question.follower_bound or 0.0
        self._start = question.start.states if question.start else control.held
        began = time.monotonic()
        ends = limit(control, question.system, self._start)
        self.reserve = 5 * (time.monotonic() - began) + 0.05

        self._solver = GainSolver(control, question.system)
        self._gains = gains = self._solve_gains(deadline.part(0.85, 2 * self.reserve))
        # Where small gains were not kept, those of the pinned roots are solved again to count.
        self._solves_again = bool(gains.cutoff.any()) and not gains.unsolved
        self.reserve *= 4 if self._solves_again else 1
        self._offers = offers = question.pinner.offers(MOST_ENTRIES // max(gains.matrix.nnz, 1))
        shift = offers.state - ends.mean[structure.first[offers.root]]
        width = np.abs(ends.swing) + ends.error + self._spread * gains.total
        lack = SIDES * ends.mean + width - self._bound * (1 + BOUNDARY)
        # Under `bounded` no pin does harm, so a node that is inside stays inside.
        safe = control.clear_of(control.lasting_roots)
        if question.start is None:
            safe |= inside(-lack) | (self._spread <= self._bound)
        self._safe = float(question.terms.value[safe].sum())
        nodes = np.flatnonzero((question.terms.value > 0) & ~safe)
        self._problem = Thresholds(
            question.terms.value[nodes],
            lack[:, nodes],
            gains.matrix[nodes][:, offers.root],
            shift,
            self._spread,
            offers.root,
            offers.cost,
        )
        lever = self._spread + np.abs(shift).max(initial=0)
        self._doubt = 3 * ends.error[nodes] + lever * gains.doubt[nodes]
        if not offers.complete:
            self._doubt += 2 * self._bound * gains.total[nodes]
        self._doubt_a_pin = lever * gains.cutoff[nodes]
        self._found = [(0.0, np.zeros(len(shift), dtype=bool))]  # by cost, to start later searches
        self._counted: dict[object, Mask] = {}
        self._guaranteed(control, ends)

    def _solve_gains(self, deadline: Deadline) -> Gains:
        targets = np.flatnonzero(self.question.terms.counted)
        if len(targets) <= FEW_TARGETS and len(targets) < self.question.control.lasting_roots.sum():
            return self._solver.of_nodes(targets)
        gains = all_gains(self._solver, deadline)
        if gains.unsolved:
            self.notes.append(
                f"time ran out before the gains of {gains.unsolved:,} roots were solved, so the "
                "plan allows for the worst of them; a higher `time_limit` may guarantee far more"
            )
        return gains

    @property
    def unsearched(self) -> Mask:
        control = self.question.control
        oscillating = control.unpinned_roots & control.network.structure.oscillating
        return np.asarray(oscillating & ~self.unpinnable)

    def _search(self, search: Search) -> Candidate:
        question, problem, offers = self.question, self._problem, self._offers
        signed = super()._search(replace(search, deadline=search.deadline.part(0.3), enough=None))
        if search.enough is not None:
            search = replace(search, enough=search.enough - self._safe)
        affordable = (chosen for cost, chosen in self._found if cost <= search.budget)
        doubt = self._doubt + problem.most_pins(search.budget) * self._doubt_a_pin
        selection = select(problem, doubt, next(affordable), search)
        chosen, bound = selection.chosen, max(self._safe + selection.bound, signed.value)
        self._found.append((offers.cost[chosen].sum(), chosen))
        self._found.sort(key=lambda found: -found[0])

        def counted(control: Control, cost: float) -> Candidate:
            return question.candidate(control, cost, self._guaranteed(control), bound)

        pinned = question.pinner.pin(offers.root[chosen], offers.state[chosen])
        candidates = [counted(question.control, 0), counted(*pinned)]
        # The signed plan may pin oscillating roots, which the linear problem cannot.
        beyond = (self.unsearched & ~signed.control.unpinned_roots).any()
        if beyond or signed.merit > candidates[-1].merit:
            candidates.append(counted(signed.control, signed.cost))
        return max(candidates, key=lambda candidate: candidate.merit)

    def _guaranteed(self, control: Control, ends: Limit | None = None) -> Mask:
        """The followers whose worst case, with all errors, is within the leaders' range."""
        if self.question.start is None and self._spread <= self._bound:
            return ~control.network.is_leader  # nothing ever leaves the range it starts in
        if control.pins not in self._counted:
            ends = ends or limit(control, dynamics(control), self._start)
            spread = self._spread * self._unpinned_total(control) if self._spread else 0
            self._counted[control.pins] = contained(control, ends, self._bound, spread)
        return self._counted[control.pins]

    def _unpinned_total(self, control: Control) -> Floats:
        """At least the sum of each node's gains' magnitudes, over the roots left unpinned."""
        gains = self._gains
        pinned = self.question.control.lasting_roots & ~control.lasting_roots
        if self._solves_again and 0 < pinned.sum() <= 2 * BATCH:
            removed = self._solver.least_total(np.flatnonzero(pinned))
        else:
            removed = abs(gains.matrix) @ pinned.astype(float)
        return np.maximum(gains.total - removed, 0)
