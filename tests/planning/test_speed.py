"""The pinned node and the settling time, against the true spectrum and plain iteration."""

import networkx as nx
import numpy as np
import pytest

from pinfold import from_edges, plan
from tests.reference import Case, pins_of, random_case


def generated_root(seed, kind):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([3, 5, 12, 25, 70]))
    if seed % 3 == 0:
        pairs = {*nx.DiGraph(nx.barabasi_albert_graph(size, 1 + seed % 2, seed=seed)).edges}
    else:
        pairs = {(k, (k + 1) % size) for k in range(size)}
        pairs |= {(u, v) for u, v in rng.integers(size, size=(seed % 3 * size, 2)) if u != v}
    side = rng.choice([1, -1], size) if kind == "balanced" else np.ones(size)
    edges = {
        (str(u), str(v)): rng.uniform(0.3, 3)
        * (rng.choice([1, -1], p=[0.7, 0.3]) if kind == "unbalanced" else side[u] * side[v])
        for u, v in sorted(pairs)
    }
    return Case([*map(str, range(size))], edges, [], ["uniform", "weighted"][seed % 2])


def radius(case, node):
    matrix, _ = case.system([(node, "leader")])
    return np.abs(np.linalg.eigvals(matrix[:-1, :-1].astype(float))).max()


@pytest.mark.parametrize("kind", ["cooperative", "balanced", "unbalanced"])
def test_the_chosen_pin_is_no_slower_than_the_median_and_mostly_faster(kind):
    faster = []
    for seed in range(24):
        case = generated_root(seed, kind)
        radii = {node: radius(case, node) for node in case.nodes}
        chosen, median = radii[plan(case.network, 1).pins[0].node], np.median([*radii.values()])
        assert chosen <= median + 1e-9
        if min(radii.values()) < median - 1e-9:
            faster.append(chosen < median - 1e-9)
    assert np.mean(faster) > 0.9


def test_a_path_is_pinned_near_its_middle():
    path = from_edges([(k, k + 1) for k in range(200)], undirected=True)
    assert abs(int(plan(path, 1).pins[0].node) - 100) < 10


def test_speed_only_chooses_among_the_cheapest_allowed_nodes():
    star = from_edges([("hub", leaf) for leaf in "abc"], undirected=True)
    assert plan(star, 1).pins[0].node == "hub"
    assert plan(star, 5, costs={"hub": 2}, forbidden=["a", "b"]).pins[0].node == "c"


@pytest.mark.parametrize("seed", range(20))
def test_the_settling_time_is_about_that_of_plain_iteration(seed):
    case = random_case(seed)
    result = plan(case.network, 9)
    matrix, nodes = case.system(pins_of(result))
    moving = [nodes.index(node) for node in case.followers]
    matrix, power, steps = matrix[np.ix_(moving, moving)], np.eye(len(moving)), 0
    while np.abs(power).sum(axis=1).max() > 1e-3:
        power, steps = matrix @ power, steps + 1
    assert steps / 3 <= result.settling_steps <= steps


@pytest.mark.parametrize("nodes", [1000, 30_000])
def test_a_guarantee_that_takes_a_million_steps_says_so(nodes):
    path = from_edges([(k, k + 1, -1) for k in range(nodes)], undirected=True)
    result = plan(path, 1)
    exact = np.log(1000) / (2 / 3 * (1 - np.cos(np.pi / nodes)))
    assert exact / 2 < result.settling_steps < exact * 3
    assert "slow to take hold" in result.warnings[0]


def test_an_estimate_that_fails_is_not_printed():
    rows = [("r", "p", 1e-9), ("q", "p", 1e9), ("p", "q", 1)]
    result = plan(from_edges(rows, weighting="weighted"), 1)
    assert (result.guaranteed_count, result.settling_steps) == (3, None)
    assert "unknown: the estimate failed" in str(result)
    assert "may be slow to take hold" in result.warnings[0]
