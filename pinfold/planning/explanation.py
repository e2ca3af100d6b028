"""What decides where one node ends, and what it would take to guarantee it."""

import numpy as np
import polars as pl

from pinfold.arrays import Mask
from pinfold.control import lay_over
from pinfold.deadline import Deadline
from pinfold.dynamics import dynamics, follower_range
from pinfold.errors import counted
from pinfold.gains import GainSolver
from pinfold.graphs import reachable, transpose
from pinfold.limits import contained, limit
from pinfold.network import Network
from pinfold.options import (
    EarlierPlan,
    FollowerBound,
    LeaderStates,
    Node,
    Pinned,
    StatelessGuarantee,
    TimeLimit,
    checked,
)
from pinfold.planning.budgets import cheapest
from pinfold.planning.planners import Question
from pinfold.planning.reasons import unsearched_note
from pinfold.planning.terms import Terms
from pinfold.results.plans import Dependence, Explanation, Guarantee
from pinfold.rows import Rows

BEHAVIOURS = ("cooperative", "balanced", "decaying", "oscillating")


@checked
def explain(
    network: Network,
    node: Node,
    *,
    guarantee: StatelessGuarantee = "structural",
    follower_bound: FollowerBound = None,
    leader_states: LeaderStates = None,
    pin: Pinned = (),
    plan: EarlierPlan = None,
    time_limit: TimeLimit = 60,
) -> Explanation:
    """Show the roots that a node depends on, the range it ends in, and the pins it lacks.

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "c", 1), ("b", "c", -1)])
    >>> why = explain(network, "c", pin=["a"], follower_bound=4)
    >>> [(root.id, round(root.gain, 9)) for root in why.roots]
    [('b', -0.5)]
    >>> round(why.low, 9), round(why.high, 9)
    (-1.5, 2.5)
    >>> why.missing_pins
    (Pin(node='b', leader='leader-1'),)
    """
    deadline, structure = Deadline(time_limit), network.structure
    control = lay_over(network, plan=plan, pin=pin, leader_states=leader_states, needs_leader=True)
    if plan and follower_bound is None:
        follower_bound = plan.follower_bound
    bound, spread = abs(control.strongest.state), follower_range(control, follower_bound)
    index, system = network.indices([node]), dynamics(control)
    ends = limit(control, system, control.held)
    gains = GainSolver(control, system).of_nodes(index)
    (centre,), (reach,) = ends.mean[index], (ends.error + spread * gains.total)[index]

    inside: dict[Guarantee, Mask] = {
        "structural": control.clear_of(control.unpinned_roots),
        "signed": control.clear_of(control.lasting_roots),
        "bounded": contained(control, ends, bound, spread * gains.total) | (spread <= bound),
    }
    terms = Terms.of(network, targets=[node])
    question = Question(guarantee, control, terms, spread if guarantee == "bounded" else None)
    planner = question.planner(np.inf, deadline)
    found = cheapest(planner, 1, deadline)

    above = reachable(transpose(structure.feeds), structure.component[index])
    roots = np.flatnonzero(above & control.unpinned_roots)
    columns = {
        "id": pl.Series(network.ids[structure.first[roots]].tolist(), dtype=pl.String),
        "component": roots,
        "size": structure.size[roots],
        "behaviour": pl.Series(BEHAVIOURS).gather((structure.kind + structure.oscillating)[roots]),
        "gain": gains.matrix[index].toarray()[0, roots],
    }
    table = pl.DataFrame(columns).sort(-pl.col("gain").abs(), maintain_order=True)

    warnings, assumed = list(network.notes), int(network.assumed.sum())
    if assumed:
        warnings.append(f"the gains and the range rest on {counted(assumed, 'assumed sign')}")
    if not found.optimal:
        warnings.append("the missing pins are not proven the fewest")
    if found.candidate.cost:
        warnings += unsearched_note(found.candidate, planner.unsearched & above)
    upstream = above[structure.component[control.pinned]]
    return Explanation(
        node=node,
        bound=bound,
        follower_bound=spread,
        leaders=control.leaders,
        pins=tuple(each for each, is_above in zip(control.pins, upstream, strict=True) if is_above),
        roots=Rows(Dependence, table),
        leader_response=centre,
        low=max(centre - reach, -spread),
        high=min(centre + reach, spread),
        guaranteed_by=tuple(name for name, nodes in inside.items() if nodes[index[0]]),
        guarantee=guarantee,
        missing_pins=found.candidate.control.pins[len(control.pins) :] if found.reached else None,
        assumed_signs=assumed,
        warnings=tuple(warnings),
    )
