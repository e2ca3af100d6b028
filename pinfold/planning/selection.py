"""The best offers for a threshold problem: by swaps, and then by the solver."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.arrays import Floats, Mask
from pinfold.planning.ilp import Search
from pinfold.planning.relaxation import Relaxation
from pinfold.planning.swaps import Swaps
from pinfold.planning.thresholds import Thresholds, inside

SHAKES = 12


@dataclass(frozen=True)
class Selection:
    chosen: Mask
    bound: float  # no offers within the budget are worth more


def select(problem: Thresholds, doubt: Floats, start: Mask, search: Search) -> Selection:
    """A node's true lack may be up to `doubt` less, which the bound allows for."""
    pins = problem.most_pins(search.budget)
    least, most = problem.extremes(pins)
    sure = inside(least - problem.lack)
    open_nodes = np.flatnonzero(inside(most - problem.lack + doubt) & ~sure)
    granted = float(problem.value[sure].sum())
    if not (open_nodes.size and pins):
        return Selection(np.zeros_like(start), granted + float(problem.value[open_nodes].sum()))

    one_pin = problem.extremes(1)[..., open_nodes]
    problem, doubt, least = problem.of_nodes(open_nodes), doubt[open_nodes], least[:, open_nodes]
    if search.enough is not None:
        search = replace(search, enough=search.enough - granted)

    def worth(chosen: Mask) -> float:
        return problem.worth(problem.slack(chosen))

    swaps = Swaps(problem, one_pin, search.budget, search.deadline.part(0.8))
    starts = [start] if start.any() else []
    if search.exact:
        starts.append(np.zeros_like(start))
    chosen, bound = swaps.best(starts, thorough=search.exact), float(problem.value.sum())
    if search.wants_solver(worth(chosen), bound):
        chosen = swaps.shaken(chosen, SHAKES)
        relaxation = Relaxation(replace(problem, lack=problem.lack - doubt), least)
        bound = min(bound, relaxation.dual_bound(worth(chosen), search))
        if search.wants_solver(worth(chosen), bound):
            solved, proven = relaxation.solve(chosen, search)
            chosen, bound = max(chosen, solved, key=worth), min(bound, proven)
    return Selection(swaps.pruned(chosen), granted + bound)
