"""Where the nodes end with no new pin, and how each root moves them."""

import time
from dataclasses import dataclass

import numpy as np

from pinfold.dynamics.gains.blocks import GainSolver
from pinfold.dynamics.gains.driven import Driven
from pinfold.dynamics.gains.scheduling import all_gains
from pinfold.dynamics.gains.totals import Gains, of_nodes
from pinfold.dynamics.limits import Limit, limit
from pinfold.planning.problem import Problem
from pinfold.support.deadline import Deadline

FEW_TARGETS = 16  # up to this many, a solve for each target beats one for each root


@dataclass(frozen=True)
class Baseline:
    ends: Limit
    driven: Driven
    gains: Gains
    solve_seconds: float  # allowed for the solves that count one plan


def solve_baseline(problem: Problem, deadline: Deadline) -> Baseline:
    began = time.monotonic()
    ends = limit(problem.control, problem.system, problem.initial_states)
    solve_seconds = 5 * (time.monotonic() - began) + 0.05
    driven = Driven(problem.control, problem.system)
    gains = _solve_gains(problem, driven, deadline.part(0.85, 2 * solve_seconds))
    return Baseline(ends, driven, gains, solve_seconds)


def _solve_gains(problem: Problem, driven: Driven, deadline: Deadline) -> Gains:
    targets = np.flatnonzero(problem.terms.counted)
    if len(targets) <= FEW_TARGETS and len(targets) < problem.control.lasting_roots.sum():
        return of_nodes(driven, targets)
    return all_gains(GainSolver(driven), deadline)
