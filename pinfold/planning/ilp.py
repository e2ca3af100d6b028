"""Solve a PuLP problem with HiGHS, and say only what was proven."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from pinfold.numerics.arrays import Floats
from pinfold.planning.amounts import Resolution
from pinfold.planning.search import Search

# HiGHS looks at its clock only now and then: about once a second for each so many coefficients.
COEFFICIENTS_UNHEARD = 150_000
# Beyond this many coefficients a second, building and presolving an ILP would use up the time.
COEFFICIENTS_A_SECOND = 20_000
BASE = 2**12
FINEST = BASE**4 - 1  # the most units that a budget is cut into


@dataclass(frozen=True)
class Answer:
    values: Floats | None  # of the priced variables; None if no solution was found
    bound: float  # no solution has a higher objective


def fits_in_time(coefficients: int, search: Search) -> bool:
    return coefficients <= COEFFICIENTS_A_SECOND * search.deadline.left


def weighted_sum(variables: Iterable[pulp.LpVariable], weights: Floats) -> pulp.LpAffineExpression:
    return pulp.LpAffineExpression(zip(variables, weights.tolist(), strict=True))


def maximise(
    problem: pulp.LpProblem,
    objective: tuple[Sequence[pulp.LpVariable], Floats],
    costs: tuple[Sequence[pulp.LpVariable], Floats],
    start: Mapping[pulp.LpVariable, float],
    search: Search,
) -> Answer:
    """Search within the budget from the feasible point `start`, and return the priced variables."""
    # The solver's tolerances are absolute.
    unit = max(search.resolution.size, objective[1].max() / 1e7)
    problem.sense = pulp.LpMaximize
    problem += weighted_sum(objective[0], objective[1] / unit)
    start = {**start, **_keep_within(search.budget, problem, *costs, start)}
    problem.solve(_Solver(start, search, unit))
    # PuLP's `status` calls an answer that ran out of time "Optimal", so it is not consulted.
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return Answer(None, math.inf)
    values = np.rint([variable.varValue or 0 for variable in costs[0]])
    # PuLP hands HiGHS the negated objective.
    return Answer(values, -problem.solverModel.getInfo().mip_dual_bound * unit)


def _keep_within(
    budget: float,
    problem: pulp.LpProblem,
    variables: Sequence[pulp.LpVariable],
    costs: Floats,
    start: Mapping[pulp.LpVariable, float],
) -> dict[pulp.LpVariable, float]:
    """Add the budget as a long addition: a row for each digit, with a carry into the next.

    In a single row, a cost below the solver's tolerance lets presolve cut off the optimum. These
    rows hold small whole numbers only. Returns the carries that go with `start`.
    """
    whole, room = _in_whole_units(costs, budget)
    taken = np.array([start.get(variable, 0.0) for variable in variables])
    carries: dict[pulp.LpVariable, float] = {}
    carry, carried = pulp.LpAffineExpression(), 0.0
    while room >= BASE:
        (whole, digits), (room, allowed) = np.divmod(whole, BASE), divmod(room, BASE)
        onward = problem.add_variable(f"carry{len(carries)}", 0, None, pulp.LpInteger)
        problem += weighted_sum(variables, digits) + carry - BASE * onward <= allowed
        carry, carried = onward, math.ceil((digits @ taken + carried - allowed) / BASE)
        carries[onward] = carried
    problem += weighted_sum(variables, whole) + carry <= room
    return carries


def _in_whole_units(costs: Floats, budget: float) -> tuple[Floats, int]:
    """Costs are rounded down, so that no plan within the budget is lost."""
    affordable = costs <= budget
    resolution = Resolution.of(costs[affordable])
    if resolution.exact and budget < resolution.size * FINEST:
        room = math.floor(budget / resolution.size * (1 + 1e-14))
        whole = np.rint(costs * affordable / resolution.size)
    else:
        room, whole = FINEST, np.floor(costs * affordable / budget * FINEST)
    return np.where(affordable, whole, room + 1), room


class _Solver(pulp.HiGHS):  # type: ignore[misc]
    """Adds what PuLP leaves out: a warm start, and a clock that counts building the model."""

    def __init__(self, start: Mapping[pulp.LpVariable, float], search: Search, unit: float) -> None:
        # The default gap of 1e-4 can hide a node.
        super().__init__(msg=False, gapRel=0)
        self._start = start
        self._search = search
        self._unit = unit
        self._interruption: BaseException | None = None

    def callSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        highs: highspy.Highs = lp.solverModel
        start = highspy.HighsSolution()
        start.col_value = [self._start.get(variable, 0.0) for variable in lp.variables()]
        highs.setSolution(start)
        overrun = highs.getNumNz() / COEFFICIENTS_UNHEARD
        highs.setOptionValue("time_limit", max(self._search.deadline.left - overrun, 0))
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.run()
        if self._interruption:
            raise self._interruption

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:  # noqa: N802
        """PuLP's table lacks some of HiGHS's statuses, such as its memory limit."""
        try:
            statuses: tuple[int, int] = super().findSolutionValues(lp)
        except (KeyError, IndexError):  # the second if HiGHS has no values at all
            return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
        return statuses

    def _poll(self, event: Any) -> None:
        # Ctrl-C or a cancelled job surfaces here, and must not unwind through the solver's C++.
        try:
            self._search.deadline.passed("solving the ILP")
        except BaseException as interruption:
            self._interruption = interruption
        value, bound = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        if self._interruption or self._search.settled(-value * self._unit, -bound * self._unit):
            event.interrupt()
