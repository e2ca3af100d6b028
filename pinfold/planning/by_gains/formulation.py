"""From a problem and its gains to the linear form that the searches work on."""

from dataclasses import dataclass

import numpy as np

from pinfold.dynamics.limits import BOUNDARY
from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.by_gains.baseline import Baseline
from pinfold.planning.by_gains.thresholds import SIDES, Thresholds, inside
from pinfold.planning.offers import Offers
from pinfold.planning.problem import Problem

MOST_ENTRIES = 12_000_000  # each state that a root can be given repeats its gains in the search


@dataclass(frozen=True)
class Formulation:
    offers: Offers
    thresholds: Thresholds  # of the nodes that are at stake
    granted: float  # the value of those that count under any plan
    error: Floats  # by how much each node's excess may be overstated
    error_per_pin: Floats  # the same for each pin, as small gains were not kept

    def error_within(self, budget: float) -> Floats:
        return self.error + self.thresholds.most_pins(budget) * self.error_per_pin


def formulate(problem: Problem, baseline: Baseline) -> Formulation:
    ends, gains, value = baseline.ends, baseline.gains, problem.terms.value
    offers = problem.pinner.offers(MOST_ENTRIES // max(gains.matrix.nnz, 1))
    shift = offers.state - ends.mean[problem.control.network.structure.first[offers.root]]
    excess = _excess(problem, baseline)
    safe = _safe(problem, excess)
    nodes = np.flatnonzero((value > 0) & ~safe)
    thresholds = Thresholds(
        value[nodes],
        excess[:, nodes],
        gains.matrix[nodes][:, offers.root],
        shift,
        problem.spread,
        offers.root,
        offers.cost,
    )
    relief_per_gain = problem.spread + np.abs(shift).max(initial=0)  # at most
    error = 3 * ends.error[nodes] + relief_per_gain * gains.error[nodes]
    if not offers.complete:
        error += 2 * problem.bound * gains.total[nodes]
    error_per_pin = relief_per_gain * gains.cutoff[nodes]
    return Formulation(offers, thresholds, float(value[safe].sum()), error, error_per_pin)


def _excess(problem: Problem, baseline: Baseline) -> Floats:
    """Side by node: how far beyond the leaders' range it may end, with no new pin."""
    ends = baseline.ends
    width = np.abs(ends.swing) + ends.error + problem.spread * baseline.gains.total
    return np.asarray(SIDES * ends.mean + width - problem.bound * (1 + BOUNDARY))


def _safe(problem: Problem, excess: Floats) -> Mask:
    """The nodes that no plan can lose. Under `bounded`, no pin on a root does any harm."""
    safe = problem.control.clear_of(problem.control.lasting_roots)
    if problem.start is None:
        safe |= inside(-excess) | problem.starts_inside
    return safe
