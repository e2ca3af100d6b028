"""Why a plan does not guarantee more."""

import numpy as np

from pinfold.numerics.arrays import Mask
from pinfold.numerics.digraphs import in_degree, reachable, transpose
from pinfold.planning.problem import Candidate
from pinfold.planning.terms import Terms
from pinfold.results.plan import Obstacle
from pinfold.support.errors import listing

SUSPECTS = 3  # the largest components, and the busiest, are looked at


def main_obstacle(candidate: Candidate, terms: Terms) -> Obstacle | None:
    """If most is left unguaranteed: the meeting point of roots that has most of it below."""
    network, structure = candidate.control.network, candidate.control.network.structure
    missed = terms.counted & ~candidate.guaranteed
    if missed.sum() <= candidate.guaranteed.sum():
        return None
    left = np.bincount(structure.component, missed)
    backward, obstacles = transpose(structure.feeds), []
    for score in (left, in_degree(structure.feeds)):
        for suspect in np.argsort(-score, kind="stable")[:SUSPECTS, None]:
            roots = reachable(backward, suspect) & candidate.control.unpinned_roots
            followers = int(left[reachable(structure.feeds, suspect)].sum())
            if roots.any() and followers:
                node = network.ids[structure.first[suspect[0]]]
                obstacles.append(
                    Obstacle(node=node, followers=followers, unpinned_roots=roots.sum())
                )
    return max(obstacles, key=lambda each: (each.unpinned_roots > 1, each.followers), default=None)


def roots_above_missed(candidate: Candidate, terms: Terms, among: Mask) -> Mask:
    """Those of these roots that are unpinned, above a valued node that is left unguaranteed."""
    structure = candidate.control.network.structure
    missed = (terms.value > 0) & ~candidate.guaranteed
    return structure.components_above(missed) & among & candidate.control.unpinned_roots


def unsearched_note(candidate: Candidate, unsearched: Mask) -> list[str]:
    """The limit of `optimal`, where it bears on this plan."""
    if not unsearched.any():
        return []
    network = candidate.control.network
    roots = listing(list(network.ids[network.structure.first[unsearched]]))
    return [
        f"the roots of {roots} oscillate, and the search weighs only pins on roots with factions; "
        "a plan that pins them may do better, which `pin` lets you try"
    ]
