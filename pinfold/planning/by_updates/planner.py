"""`bounded` and `known` on all nodes: the best plan on roots, unless one below them beats it."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.limits import doubt_note
from pinfold.numerics.arrays import Mask
from pinfold.planning.base import Credit, Planner, time_note
from pinfold.planning.by_gains.planner import GainPlanner
from pinfold.planning.by_updates.explorer import Explorer
from pinfold.planning.by_updates.model import Modeller
from pinfold.planning.by_updates.recount import Count, count_afresh
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search, most_items
from pinfold.results.pins import Pin
from pinfold.support.deadline import Deadline

MARGIN = 1.3  # on the time that all gains took before
COUNTS_NEEDED = 5  # the time for a whole search, in units of that
GRACE = 0.5  # seconds that a count may take when the time is up

_merit = attrgetter("merit")


class UpdatePlanner(Planner):
    """`shields` is the planner for `signed`, if the new pins are holds."""

    def __init__(
        self, problem: Problem, on_roots: GainPlanner, shields: Planner | None, deadline: Deadline
    ) -> None:
        super().__init__(problem)
        self._on_roots, self._shields, self._deadline = on_roots, shields, deadline
        self._counts: dict[tuple[Pin, ...], Count] = {}
        self._explorer: Explorer | None = None
        self._lacked_time = False
        self._seconds_for_gains = on_roots.baseline.seconds_for_gains * (problem.start is None)

    def notes(self, candidate: Candidate) -> list[str]:
        unsolved = self.unsolved_roots(candidate)
        if unsolved or (self._lacked_time and not self._explorer):
            once = max(self._on_roots.baseline.seconds_needed, self._count_seconds)
            undone = "all gains were solved" if unsolved else "the search got below the roots"
            return [time_note(undone, COUNTS_NEEDED * once)]
        if self._is_on_roots(candidate.control):
            return self._on_roots.notes(candidate)
        return doubt_note(self._count(candidate.control).in_doubt & self.problem.terms.counted)

    def unsolved_roots(self, candidate: Candidate) -> int:
        before = self._on_roots.unsolved_roots(candidate)
        if self._is_on_roots(candidate.control):
            return before
        return max(before, self._count(candidate.control).unsolved_roots)

    @property
    def recount_seconds(self) -> float:
        return self._on_roots.recount_seconds

    def search(self, search: Search) -> Candidate:
        problem, has_time = self.problem, search.deadline.left > 2 * self._seconds_for_gains
        movable = problem.control.structure.below(np.flatnonzero(problem.cost <= search.budget))
        bound = float(problem.terms.value[movable | ~self._lost_for_good()].sum())
        simpler = self._simpler_plans(search, 0.3 if has_time else 0.8)
        best, to_beat = simpler[0], max(simpler, key=_merit)
        if not search.settled(to_beat.value, bound) and movable.any():
            self._lacked_time |= not has_time
            if has_time:
                found, proven = self._explore(search, simpler, to_beat)
                best, bound = max([best, *found], key=_merit), min(bound, proven)
        if to_beat.merit > best.merit:
            best = self._counted(to_beat.control, to_beat.cost)
        return problem.candidate(best.control, best.cost, best.guaranteed, bound)

    def guaranteed(self, control: Control) -> Mask:
        if self._is_on_roots(control):
            return self._on_roots.guaranteed(control)
        return self._count(control).guaranteed

    def contributions(self, candidate: Candidate) -> Credit | None:
        control, value = candidate.control, self.problem.terms.value
        if self._is_on_roots(control):
            return self._on_roots.contributions(candidate)
        new = control.pins[len(self.problem.control.pins) :]
        if len(new) * self._count_seconds <= self._deadline.left + GRACE:
            rest = np.array([self.guaranteed(control.without(pin)) for pin in new])
            return Credit((1.0 * candidate.guaranteed - rest) @ value)
        if not self._explorer:
            return None
        with np.errstate(all="ignore"):
            lost = self._explorer.contributions(control, Deadline(self._deadline.left + GRACE))
        return None if lost is None else Credit(lost, estimated=True)

    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        control, none = candidate.control, np.zeros(len(self.problem.cost), dtype=bool)
        on_roots = self._on_roots.substitutes(candidate) if self._is_on_roots(control) else iter(())
        for number in range(len(control.pins) - len(self.problem.control.pins)):
            nodes = next(on_roots, none).copy()
            if self._explorer:
                with np.errstate(all="ignore"):
                    nodes[self._explorer.substitutes(control, number, candidate.value)] = True
            yield nodes

    def _lost_for_good(self) -> Mask:
        """The nodes that are proven not to count, unless a pin moves them."""
        control = self.problem.control
        return ~(self.guaranteed(control) | self._on_roots.in_doubt(control))

    def _simpler_plans(self, search: Search, share: float) -> list[Candidate]:
        """The best on roots and then, with holds, the best by shields, whose count is a floor."""
        plans = [self._on_roots.search(replace(search, deadline=search.deadline.part(share)))]
        if self._shields:
            plans.append(self._shields.search(replace(search, deadline=search.deadline.part(0.15))))
        return plans

    def _explore(
        self, search: Search, starts: list[Candidate], to_beat: Candidate
    ) -> tuple[list[Candidate], float]:
        """A plan, if the model expects it to be better; and a bound on all plans."""
        with np.errstate(all="ignore"):  # the model only guides
            explorer = self._explorer = self._explorer or self._new_explorer(search, starts)
            # Time for the count, and for one more for each pin if that is little.
            counts = (1 + most_items(self.problem.cost, search.budget)) * self._count_seconds
            set_aside = counts if counts < search.deadline.left / 3 else self._count_seconds
            search = replace(search, deadline=search.deadline.part(1, set_aside))
            choice, bound = explorer.best(search, [each.control for each in starts])
        if (choice.value, -choice.cost) <= to_beat.merit:
            return [], bound
        return [self._counted(explorer.candidates.control_of(choice.pins), choice.cost)], bound

    def _new_explorer(self, search: Search, starts: list[Candidate]) -> Explorer:
        problem = self.problem
        modeller = Modeller(problem, self._on_roots.baseline, search.deadline.part(0.5))
        # Gains that a worker had kept took no time, which says nothing of the next ones.
        self._seconds_for_gains = max(self._seconds_for_gains, modeller.seconds_for_all_gains)
        favourites = np.concatenate([each.control.since(problem.control)[0] for each in starts])
        return Explorer(modeller.model(favourites))

    @property
    def _count_seconds(self) -> float:
        return MARGIN * (self._seconds_for_gains + self.recount_seconds)

    def _is_on_roots(self, control: Control) -> bool:
        """Is each new pin on a lasting root of its own?"""
        in_place = self.problem.control
        roots = in_place.structure.component[control.since(in_place)[0]]
        return bool(in_place.lasting_roots[roots].all()) and len(np.unique(roots)) == len(roots)

    def _counted(self, control: Control, cost: float) -> Candidate:
        return self.problem.candidate(control, cost, self.guaranteed(control), 0)

    def _count(self, control: Control) -> Count:
        if control.pins not in self._counts:
            deadline = self._deadline if self._deadline.left > GRACE else Deadline(GRACE)
            self._counts[control.pins] = count_afresh(self.problem, control, deadline)
        return self._counts[control.pins]
