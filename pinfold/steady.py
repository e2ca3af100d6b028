"""Where every node ends, and which followers end within the leaders' range."""

from typing import Any

import numpy as np
import polars as pl

from pinfold.control import Control, lay_over
from pinfold.dynamics import Start, dynamics, initial_states
from pinfold.errors import counted
from pinfold.limits import BOUNDARY, Limit, contained, limit
from pinfold.network import Network
from pinfold.options import (
    DefaultState,
    EarlierPlan,
    FollowerBound,
    LeaderStates,
    Pinned,
    Seed,
    States,
    checked,
)
from pinfold.results.outcomes import NodeSteadyState, SteadyState
from pinfold.results.plans import Plan
from pinfold.rows import Rows

ACCEPTABLE_ERROR = 1e-8  # relative to the largest state


@checked
def steady_state(
    network: Network,
    *,
    plan: EarlierPlan = None,
    pin: Pinned = (),
    leader_states: LeaderStates = None,
    states: States = None,
    default_state: DefaultState = None,
    seed: Seed = 0,
    follower_bound: FollowerBound = None,
) -> SteadyState:
    """Find where every node ends, and which followers are contained.

    The limit of x(k+1) = A x(k) is solved for, not iterated towards (Theorems 1 and 2).

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "c", 1), ("b", "c", -1)])
    >>> result = steady_state(network, pin=["a"], states={"a": 9, "b": 2, "c": 9})
    >>> [(node.id, round(node.steady_state, 9), node.contained) for node in result.nodes]
    [('a', 1.0, True), ('b', 2.0, False), ('c', -0.5, True)]
    """
    control = lay_over(network, plan=plan, pin=pin, leader_states=leader_states, states=states)
    start = initial_states(control, states, default_state, seed, follower_bound)
    ends = limit(control, dynamics(control), start.states)
    outcome = describe_outcome(control, start, ends, plan)

    inside = None
    if control.bound is not None:
        inside = contained(control, ends, control.bound)
        maybe = ends.peak - ends.error <= control.bound * (1 + BOUNDARY)
        if doubtful := int((maybe & ~inside & ~network.is_leader).sum()):
            outcome["warnings"].append(
                f"left out {counted(doubtful, 'node')} that the solve's error leaves in doubt"
            )
    columns = {
        "id": network.ids.tolist(),
        "steady_state": ends.mean + 0.0,  # no negative zero
        "amplitude": np.abs(ends.swing),
        "contained": pl.Series(
            [None] * len(network) if inside is None else inside, dtype=pl.Boolean
        ),
    }
    return SteadyState(
        contained_count=None if inside is None else int(inside.sum()),
        error_bound=float(ends.error.max()),
        nodes=Rows(NodeSteadyState, pl.DataFrame(columns)),
        **outcome,
    )


def describe_outcome(
    control: Control, start: Start, ends: Limit, plan: Plan | None
) -> dict[str, Any]:
    """The fields of an `Outcome`."""
    warnings = list(control.network.notes)
    error = ends.error.max()
    if (
        plan
        and plan.follower_bound is not None
        and np.abs(start.states).max() > plan.follower_bound
    ):
        warnings.append(
            f"the plan holds for followers that start within {plan.follower_bound:g} of 0, and "
            "these start further out; see `follower_bound`"
        )
    if error > ACCEPTABLE_ERROR * max(np.abs(start.states).max(), control.bound or 0):
        warnings.append(
            "the network settles so slowly that the solve missed its tolerance: "
            f"a steady state may be off by up to {error:.3g}"
        )
    return {
        "bound": control.bound,
        "leaders": control.leaders,
        "pins": control.pins,
        "initial_states": start.origin,
        "assumed_signs": int(control.network.assumed.sum()),
        "warnings": warnings,
    }
