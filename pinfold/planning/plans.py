"""From a budget to a plan."""

import math

import numpy as np

from pinfold.control import lay_over
from pinfold.errors import counted
from pinfold.network import Network
from pinfold.options import Budget, GuaranteeName, LeaderStates, TimeLimit, checked
from pinfold.planning.deadline import Deadline
from pinfold.planning.groups import group_components
from pinfold.results.plans import Plan, Provenance


@checked
def plan(
    network: Network,
    budget: Budget,
    *,
    guarantee: GuaranteeName = "structural",
    leader_states: LeaderStates = None,
    time_limit: TimeLimit = 60,
) -> Plan:
    """Choose the pins that guarantee the most followers.

    A follower is guaranteed when every root upstream of it is pinned (Corollary 2). It then ends
    within the leaders' range, whatever the initial states, weights and signs.

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "b", 1), ("b", "c", -1), ("d", "c", 1)])
    >>> best = plan(network, budget=1)
    >>> best.pins, best.guaranteed, best.optimal
    ((Pin(node='a', leader='leader-1'),), ('a', 'b'), True)
    """
    # PuLP and HiGHS take a tenth of a second to load, which only planning should pay.
    from pinfold.planning.covering import best_cover

    deadline = Deadline(time_limit)
    structure = network.structure
    control = lay_over(network, leader_states=leader_states, needs_leader=True)
    sizes = structure.size.astype(float)
    groups = group_components(
        structure.feeds, network.is_root, sizes, np.ones_like(sizes), budget, deadline
    )
    cover = best_cover(groups, budget, deadline)
    unaided = int(control.clear_of(network.is_root).sum())

    # The guarantee is worked out again from the pins alone, so it does not rest on the solver.
    control = control.pinning(network.ids[np.sort(structure.first[cover.roots])])
    guaranteed = tuple(network.ids[control.clear_of(control.unpinned_roots)])
    upper_bound = max(unaided + math.floor(cover.bound + 1e-4), len(guaranteed))
    warnings = list(network.notes)
    if upper_bound > len(guaranteed):
        warnings.append(
            "the plan holds, but time ran out before it was proven best: another may guarantee "
            f"up to {counted(upper_bound, 'node')}; raise `time_limit` to find out"
        )
    return Plan(
        guarantee=guarantee,
        budget=budget,
        leaders=control.leaders,
        pins=control.pins,
        guaranteed=guaranteed,
        guaranteed_count=len(guaranteed),
        upper_bound=upper_bound,
        optimal=upper_bound == len(guaranteed),
        followers=len(network) - len(network.leaders),
        roots=int(network.is_root.sum()),
        network=Provenance(fingerprint=network.fingerprint, reading=network.reading),
        warnings=tuple(warnings),
    )
