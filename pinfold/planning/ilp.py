"""Solve a PuLP problem with HiGHS, and say only what was proven."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from pinfold.numerics.arrays import Floats
from pinfold.planning.search import Search


@dataclass(frozen=True)
class Answer:
    values: Floats | None  # of the priced variables; None if no solution was found
    bound: float  # no solution has a higher objective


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
    # Both are scaled, because the solver's tolerances are absolute.
    unit, price = max(search.resolution.size, objective[1].max() / 1e7), costs[1].max() or 1
    problem.sense = pulp.LpMaximize
    problem += weighted_sum(objective[0], objective[1] / unit)
    problem += weighted_sum(costs[0], costs[1] / price * 1e3) <= search.budget / price * 1e3
    problem.solve(_Solver(start, search, unit))
    # PuLP's `status` calls an answer that ran out of time "Optimal", so it is not consulted.
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return Answer(None, math.inf)
    values = np.rint([variable.varValue or 0 for variable in costs[0]])
    # PuLP hands HiGHS the negated objective.
    return Answer(values, -problem.solverModel.getInfo().mip_dual_bound * unit)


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
        highs.setOptionValue("time_limit", self._search.deadline.left)
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.run()
        if self._interruption:
            raise self._interruption

    def _poll(self, event: Any) -> None:
        # Ctrl-C or a cancelled job surfaces here, and must not unwind through the solver's C++.
        try:
            self._search.deadline.passed("solving the ILP")
        except BaseException as interruption:
            self._interruption = interruption
        value, bound = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        if self._interruption or self._search.settled(-value * self._unit, -bound * self._unit):
            event.interrupt()
