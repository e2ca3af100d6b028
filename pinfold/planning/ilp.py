"""Solve a PuLP problem with HiGHS, and say only what was proven."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from pinfold.arrays import Floats
from pinfold.planning.deadline import Deadline


@dataclass(frozen=True)
class Answer:
    values: Floats | None  # of the variables asked for; None if no solution was found
    bound: float  # no solution has a higher objective


def weighted_sum(variables: Iterable[pulp.LpVariable], weights: Floats) -> pulp.LpAffineExpression:
    return pulp.LpAffineExpression(zip(variables, weights.tolist(), strict=True))


def maximise(
    problem: pulp.LpProblem,
    wanted: Sequence[pulp.LpVariable],
    start: Mapping[pulp.LpVariable, float],
    deadline: Deadline,
) -> Answer:
    """Search from the feasible point `start` until the optimum is proven or time is up."""
    problem.sense = pulp.LpMaximize
    problem.solve(_Solver(start, deadline))
    # PuLP's `status` calls an answer that ran out of time "Optimal", so it is not consulted.
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return Answer(None, math.inf)
    values = np.rint([variable.varValue or 0 for variable in wanted])
    # PuLP hands HiGHS the negated objective.
    return Answer(values, -problem.solverModel.getInfo().mip_dual_bound)


class _Solver(pulp.HiGHS):  # type: ignore[misc]
    """Adds what PuLP leaves out: a warm start, and a clock that counts building the model."""

    def __init__(self, start: Mapping[pulp.LpVariable, float], deadline: Deadline) -> None:
        # The default gap of 1e-4 can hide a node.
        super().__init__(msg=False, gapRel=0)
        self._start = start
        self._deadline = deadline
        self._interruption: BaseException | None = None

    def callSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        highs: highspy.Highs = lp.solverModel
        start = highspy.HighsSolution()
        start.col_value = [self._start.get(variable, 0.0) for variable in lp.variables()]
        highs.setSolution(start)
        highs.setOptionValue("time_limit", self._deadline.left)
        highs.cbMipInterrupt.subscribe(self._poll)
        highs.run()
        if self._interruption:
            raise self._interruption

    def _poll(self, event: Any) -> None:
        # Ctrl-C or a cancelled job surfaces here, and must not unwind through the solver's C++.
        try:
            self._deadline.passed("solving the ILP")
        except BaseException as interruption:
            self._interruption = interruption
        if self._interruption:
            event.interrupt()
