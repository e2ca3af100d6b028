import numpy as np
import pytest

import pinfold
from pinfold.dynamics import system
from tests.reference import leader_states_of, pins_of, random_case


@pytest.mark.parametrize("seed", range(40))
def test_each_step_equals_the_dense_product(seed):
    case, rng = random_case(seed), np.random.default_rng(seed)
    states = {node: rng.uniform(-6, 6) for node in case.followers}
    result = pinfold.simulate(case.network, seed, states=states, pin=rng.choice(case.followers, 2))

    states |= leader_states_of(result)
    matrix, nodes = case.system(pins_of(result))
    path = [np.array([states[node] for node in nodes])]
    for _ in range(seed):
        path.append(matrix @ path[-1])
    series = dict(zip(nodes, np.transpose(path).astype(float), strict=True))
    assert result.trajectory.steps == tuple(range(seed + 1))
    for node in result.trajectory.nodes:
        assert node.states == pytest.approx(series[node.id], abs=1e-12)
    assert [n.state for n in result.nodes] == pytest.approx(
        [series[n.id][-1] for n in result.nodes]
    )

    late = case.iterate(states, pins_of(result))
    distance = max(abs(series[node][-1] - late[node][seed % 2]) for node in case.nodes)
    assert result.distance == pytest.approx(distance, abs=1e-9)


def test_a_long_run_is_sampled_and_reaches_the_prediction():
    network = pinfold.generate("paper")
    result = pinfold.simulate(network, 20_000, plan=pinfold.plan(network, 2))
    trajectory = result.trajectory
    assert (trajectory.steps[0], trajectory.steps[-1]) == (0, 20_000)
    assert len(trajectory.steps) <= 201
    assert len(trajectory.nodes) <= 60
    assert result.distance == trajectory.distances[-1] < 1e-8


@pytest.mark.parametrize("seed", range(12))
def test_skipping_the_periods_of_a_state_that_repeats_changes_no_bit(seed, monkeypatch):
    network, steps = random_case(seed).network, 6000 + seed
    skipping = pinfold.simulate(network, steps, seed=seed)
    monkeypatch.setattr(system, "STEPS_BETWEEN_LOOKS", 2 * steps)
    assert skipping == pinfold.simulate(network, steps, seed=seed)


def test_a_state_that_rests_or_alternates_needs_no_further_steps():
    network = pinfold.from_edges([("flip", "flip", -1), ("a", "b", -1)])
    for steps, flipped in ((10**15, 2), (10**15 + 1, -2)):
        result = pinfold.simulate(network, steps, states={"flip": 2, "a": 3, "b": 0})
        assert [node.state for node in result.nodes] == pytest.approx([3, -3, flipped])
