"""The best offers for a threshold problem: by swaps, and then by the solver."""

from dataclasses import dataclass, replace

import numpy as np

from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.by_gains.relaxation import Relaxation
from pinfold.planning.by_gains.swaps import Swaps
from pinfold.planning.by_gains.thresholds import Thresholds, inside
from pinfold.planning.search import Search

SHAKES = 12


@dataclass(frozen=True)
class Selection:
    chosen: Mask
    bound: float  # no offers within the budget are worth more


def select(thresholds: Thresholds, error: Floats, start: Mask, search: Search) -> Selection:
    """A node's true excess may be up to `error` less, which the bound allows for."""
    pins = thresholds.most_pins(search.budget)
    least, most = thresholds.extremes(pins)
    sure = inside(least - thresholds.excess)
    open_nodes = np.flatnonzero(inside(most - thresholds.excess + error) & ~sure)
    granted = float(thresholds.value[sure].sum())
    if not (open_nodes.size and pins):
        return Selection(np.zeros_like(start), granted + float(thresholds.value[open_nodes].sum()))

    one_pin = thresholds.extremes(1)[..., open_nodes]
    thresholds, search = thresholds.of_nodes(open_nodes), search.beyond(granted)
    error, least = error[open_nodes], least[:, open_nodes]

    def worth(chosen: Mask) -> float:
        return thresholds.worth(thresholds.slack(chosen))

    swaps = Swaps(thresholds, one_pin, search.budget, search.deadline.part(0.8))
    starts = [start] if start.any() else []
    if search.exact:
        starts.append(np.zeros_like(start))
    chosen, bound = swaps.best(starts, thorough=search.exact), float(thresholds.value.sum())
    if search.wants_solver(worth(chosen), bound):
        chosen = swaps.shaken(chosen, SHAKES)
        relaxation = Relaxation(replace(thresholds, excess=thresholds.excess - error), least)
        bound = min(bound, relaxation.dual_bound(worth(chosen), search))
        if search.wants_solver(worth(chosen), bound):
            solved, proven = relaxation.solve(chosen, search)
            chosen, bound = max(chosen, solved, key=worth), min(bound, proven)
    return Selection(swaps.pruned(chosen), granted + bound)
