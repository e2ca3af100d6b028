"""Why a plan does not guarantee more."""

import numpy as np

from pinfold.arrays import Mask
from pinfold.graphs import in_degree, reachable, transpose
from pinfold.planning.terms import Outcome, Terms
from pinfold.results.plans import Obstacle

SUSPECTS = 3  # the largest components, and the busiest, are looked at


def main_obstacle(outcome: Outcome, terms: Terms) -> Obstacle | None:
    """If most is left unguaranteed: the meeting point of roots that has most of it below."""
    network, structure = outcome.control.network, outcome.control.network.structure
    missed = terms.counted & ~outcome.guaranteed
    if missed.sum() <= outcome.guaranteed.sum():
        return None
    left = np.bincount(structure.component, missed)
    backward, obstacles = transpose(structure.feeds), []
    for score in (left, in_degree(structure.feeds)):
        for suspect in np.argsort(-score, kind="stable")[:SUSPECTS, None]:
            roots = reachable(backward, suspect) & outcome.control.unpinned_roots
            followers = int(left[reachable(structure.feeds, suspect)].sum())
            if roots.any() and followers:
                node = network.ids[structure.first[suspect[0]]]
                obstacles.append(
                    Obstacle(node=node, followers=followers, unpinned_roots=roots.sum())
                )
    return max(obstacles, key=lambda each: (each.unpinned_roots > 1, each.followers), default=None)


def blocking_roots(outcome: Outcome, terms: Terms, unpinnable: Mask) -> tuple[str, ...]:
    """The roots that cannot be pinned, above the valued nodes that are left unguaranteed."""
    network, structure = outcome.control.network, outcome.control.network.structure
    missed = np.unique(structure.component[(terms.value > 0) & ~outcome.guaranteed])
    above = reachable(transpose(structure.feeds), missed)
    return tuple(network.ids[structure.first[above & unpinnable & outcome.control.unpinned_roots]])
