"""The system x(k+1) = A x(k) + u, and the state that it starts from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pinfold.arrays import Floats, Sparse, sparse
from pinfold.control import Control
from pinfold.errors import counted
from pinfold.linear import ROUNDOFF

DEFAULT_RANGE = 10.0  # B, as a multiple of L


@dataclass(frozen=True)
class Dynamics:
    """Kept in extended precision: a slow network magnifies the rounding of 1/3 a billionfold."""

    matrix: Sparse  # A: an edge u -> v sits at [v, u]
    drive: Floats  # u: what the pins add at each step
    leak: Floats  # the share of each node's row that one more pin would take
    rounding: float  # bounds the relative error of each entry


def dynamics(control: Control) -> Dynamics:
    """Scale each node's incoming edges, loop and pins to a total magnitude of 1 (Assumption 1)."""
    network, pinned = control.network, control.pinned
    order, sources, targets = len(network), network.sources, network.targets
    degree = np.bincount(targets, minlength=order)
    loopless = np.flatnonzero(np.bincount(targets[sources == targets], minlength=order) == 0)

    if network.reading.weighting == "uniform":
        weights = np.sign(network.weights).astype(np.longdouble)
        given = degree.astype(np.longdouble)
        roundings = 2
    else:
        weights = network.weights.astype(np.longdouble)
        given = np.zeros(order, dtype=np.longdouble)
        np.add.at(given, targets, np.abs(weights))
        roundings = 2 * int(degree.max()) + 6
    mean = np.where(degree > 0, given / np.maximum(degree, 1), 1)
    total = given + mean * np.bincount(np.concatenate([loopless, pinned]), minlength=order)

    rows = np.concatenate([targets, loopless])
    entries = np.concatenate([weights, mean[loopless]]) / total[rows]
    matrix = sparse(entries, rows, np.concatenate([sources, loopless]), (order, order))
    drive = np.zeros(order, dtype=np.longdouble)
    np.add.at(drive, pinned, mean[pinned] / total[pinned] * control.pin_states)
    return Dynamics(matrix, drive, (mean / (total + mean)).astype(float), roundings * ROUNDOFF)


@dataclass(frozen=True)
class Start:
    states: Floats  # x(0), leaders included
    origin: str  # for the reader of the result


def follower_range(control: Control, follower_bound: float | None) -> float:
    """B, which is 10 L unless it is given."""
    if follower_bound is None:
        return DEFAULT_RANGE * (1 if control.bound is None else control.bound)
    return follower_bound


def initial_states(
    control: Control,
    states: Mapping[str, float] | None,
    default_state: float | None,
    seed: int,
    follower_bound: float | None,
) -> Start:
    """Take the followers' states as given or, if none is, draw them from [-B, B]."""
    network = control.network
    if states is None and default_state is None:
        follower_bound = follower_range(control, follower_bound)
        start = np.random.default_rng(seed).uniform(-follower_bound, follower_bound, len(network))
        origin = f"drawn uniformly from [-{follower_bound:g}, {follower_bound:g}] with seed {seed}"
    else:
        states = states or {}
        start = np.full(len(network), default_state or 0.0)
        start[network.indices(states)] = list(states.values())
        origin = f"given for {counted(len(states), 'node')}"
        if default_state is not None:
            origin += f", {default_state:g} for all others"
    return Start(np.where(network.is_leader, control.held, start), origin)
