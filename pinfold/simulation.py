"""Run the dynamics step by step, and compare them with the predicted limit."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from pinfold import progress
from pinfold.arrays import Floats, Ints
from pinfold.control import Control, lay_over
from pinfold.dynamics import Dynamics, dynamics, initial_states
from pinfold.limits import limit
from pinfold.network import Network
from pinfold.options import (
    DefaultState,
    EarlierPlan,
    FollowerBound,
    LeaderStates,
    Pinned,
    Seed,
    States,
    Steps,
    checked,
)
from pinfold.results.outcomes import NodeState, NodeTrajectory, Simulation, Trajectory
from pinfold.rows import Rows
from pinfold.steady import describe_outcome

SAMPLED_STEPS = 200
SAMPLED_NODES = 60
WORK_BETWEEN_REPORTS = 20_000_000  # in entries of the matrix; a few hundredths of a second


@checked
def simulate(
    network: Network,
    steps: Steps,
    *,
    plan: EarlierPlan = None,
    pin: Pinned = (),
    leader_states: LeaderStates = None,
    states: States = None,
    default_state: DefaultState = None,
    seed: Seed = 0,
    follower_bound: FollowerBound = None,
) -> Simulation:
    """Iterate x(k+1) = A x(k), and measure its distance from the steady state.

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "b", -1)])
    >>> result = simulate(network, 2, states={"a": 4, "b": 4})
    >>> result.trajectory.nodes[1].states, result.distance
    ((4.0, 0.0, -2.0), 2.0)
    """
    control = lay_over(network, plan=plan, pin=pin, leader_states=leader_states, states=states)
    start = initial_states(control, states, default_state, seed, follower_bound)
    system = dynamics(control)
    ends = limit(control, system, start.states)

    sampled, followed = _sample_steps(steps), _sample_nodes(control)
    distances, samples = [], []
    for step, state in zip(sampled, iterate(system, start.states, sampled), strict=True):
        predicted = ends.mean + (-ends.swing if step % 2 else ends.swing)
        distances.append(float(np.abs(state - predicted).max()))
        samples.append(state[followed])
    series = zip(network.ids[followed], np.transpose(samples).tolist(), strict=True)
    nodes = tuple(NodeTrajectory(id=node, states=values) for node, values in series)
    return Simulation(
        steps=steps,
        distance=distances[-1],
        nodes=Rows(NodeState, pl.DataFrame({"id": network.ids.tolist(), "state": state})),
        trajectory=Trajectory(steps=tuple(sampled), distances=tuple(distances), nodes=nodes),
        **describe_outcome(control, start, ends, plan),
    )


def iterate(system: Dynamics, state: Floats, stops: list[int]) -> Iterator[Floats]:
    """Yield the state at each of the increasing `stops`. Memory does not grow with the steps."""
    matrix = system.matrix.astype(float)
    driven = np.flatnonzero(system.drive)
    drive = system.drive[driven].astype(float)
    stride = 1 + WORK_BETWEEN_REPORTS // (matrix.nnz + 5_000)
    done = 0
    for stop in stops:
        for step in range(done, stop):
            if step % stride == 0:
                progress.report("simulating", step / stops[-1])
            state = matrix @ state
            state[driven] += drive
        done = stop
        yield state


def _sample_steps(steps: int) -> list[int]:
    """Half evenly and half on a log scale, as most happens early."""
    if steps <= SAMPLED_STEPS:
        return list(range(steps + 1))
    half = SAMPLED_STEPS // 2
    even = {steps * k // half for k in range(half + 1)}
    return sorted(even | {int(steps ** (k / half)) for k in range(half)})


def _sample_nodes(control: Control) -> Ints:
    """Pinned nodes, and nodes from all levels and, as far as they go, from all components."""
    network, structure = control.network, control.network.structure
    if len(network) <= SAMPLED_NODES:
        return np.arange(len(network))
    pinned = control.pinned[: SAMPLED_NODES // 6]
    spread = [
        nodes[np.linspace(0, len(nodes) - 1, (SAMPLED_NODES - len(pinned)) // 2).astype(np.int64)]
        for nodes in (np.argsort(structure.component, kind="stable"), structure.first)
    ]
    return np.unique(np.concatenate([pinned, *spread]))
