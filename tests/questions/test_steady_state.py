from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import expm

import pinfold
from pinfold import InputError, from_edges, steady_state
from tests.reference import leader_states_of, pins_of, random_case


def values(result):
    return {node.id: node.steady_state for node in result.nodes}


@pytest.mark.parametrize("seed", range(150))
def test_the_steady_state_equals_long_iteration(seed):
    case, rng = random_case(seed), np.random.default_rng(seed)
    states = {node: rng.uniform(-6, 6) for node in case.followers}
    result = steady_state(
        case.network,
        states=states,
        pin=rng.choice(case.followers, rng.integers(4)),
        leader_states=rng.uniform(-2, 2, len(case.leaders) or 2),
    )
    late = case.iterate(states | leader_states_of(result), pins_of(result))
    assert result.error_bound < 1e-9
    for node in result.nodes:
        even, odd = late[node.id]
        assert node.steady_state == pytest.approx((even + odd) / 2, abs=1e-9)
        assert node.amplitude == pytest.approx(abs(even - odd) / 2, abs=1e-9)
        inside = max(abs(even), abs(odd)) <= result.bound + 1e-9
        assert node.contained == (inside and node.id not in case.leaders)
    assert result.contained_count == sum(node.contained for node in result.nodes)


def test_the_factions_of_a_balanced_root_end_at_opposite_values():
    rivals = from_edges([("a", "b", -1), ("b", "a", -1)])
    assert values(steady_state(rivals, states={"a": 3, "b": 1})) == pytest.approx({"a": 1, "b": -1})


def test_a_self_repressing_root_oscillates_for_ever():
    network = from_edges([("gene", "gene", -1), ("gene", "b", 1)])
    gene = steady_state(network, states={"gene": 3, "b": 0}, leader_states=[2]).nodes
    assert [(n.steady_state, n.amplitude, n.contained) for n in gene] == [
        (0, pytest.approx(1), True),
        (0, 3, False),
    ]


def test_with_no_leader_there_is_no_range():
    result = steady_state(from_edges([("a", "b")]))
    assert (result.bound, result.contained_count, result.nodes[0].contained) == (None, None, None)
    assert result.initial_states == "drawn uniformly from [-10, 10] with seed 0"


def test_the_boundary_is_inside_and_just_beyond_it_is_not():
    network = from_edges([("a", "b", -1), ("c", "d", 1)])
    states = {"a": 0.1, "b": 50, "c": 0.1 + 1e-8, "d": 0}
    result = steady_state(network, states=states, leader_states=[0.1])
    assert [node.contained for node in result.nodes] == [True, True, False, False]


def test_a_new_leader_does_not_take_a_node_s_id():
    result = steady_state(from_edges([("leader-1", "b")]), pin="b")
    assert [leader.id for leader in result.leaders] == ["leader-1_"]


def test_a_declared_leader_s_state_may_stand_among_the_states():
    network = from_edges([("boss", "b", -1)], leaders=["boss"])
    assert values(steady_state(network, states={"boss": 3, "b": 0})) == {"b": -3, "boss": 3}


def test_a_slow_path_between_two_leaders_is_a_straight_line():
    n = 20_000
    rows = [(k + step, k) for k in range(1, n) for step in (-1, 1)]
    result = steady_state(from_edges(rows, leaders=[0, n]), leader_states=[0, 1])
    gap = np.abs(result.nodes.to_frame()["steady_state"].to_numpy() - np.arange(n + 1) / n).max()
    assert gap <= result.error_bound < 1e-8


@pytest.mark.parametrize("shape", ["ring", "grid", "random", "paper"])
def test_large_components_agree_with_a_dense_solve(shape):
    network = pinfold.generate(shape, 900, seed=1)
    pinned = [pin.node for pin in pinfold.plan(network, 100).pins] + ["450"]
    matrix, drive = np.eye(900), np.zeros(900)
    matrix[network.targets, network.sources] = network.weights
    drive[[int(node) for node in pinned]] = 1
    exact = np.linalg.solve(np.diag(np.abs(matrix).sum(axis=1) + drive) - matrix, drive)
    result = steady_state(network, pin=pinned)
    assert list(values(result).values()) == pytest.approx(exact, abs=1e-9)
    assert result.error_bound < 1e-9


def test_a_large_root_ends_at_its_degree_weighted_mean():
    grid = pinfold.generate("grid", 2500)
    network = from_edges(zip(grid.sources, grid.targets, strict=True))
    start = np.random.default_rng(0).uniform(-1, 1, 2500)
    result = steady_state(network, states=dict(enumerate(start)))
    exact = np.average(start, weights=np.bincount(grid.targets) + 1)
    assert abs(result.nodes[0].steady_state - exact) <= result.error_bound < 1e-9


@pytest.mark.parametrize("n", [20, 45, 60, 90, 400])
def test_a_hopelessly_slow_part_is_doubted_and_harms_no_other(n):
    # Each node listens to the one before it and to the last: the input takes 2**n steps.
    rows = [(k - 1, k) for k in range(1, n)] + [(n - 1, k) for k in range(1, n - 1)]
    network = from_edges([*rows, ("x", "y", -1)])
    result = steady_state(network, states={"0": 5, "x": 0.5}, default_state=0, leader_states=[1])
    exact = dict.fromkeys(map(str, range(n)), Fraction(5)) | {"x": 0.5, "y": -0.5}
    for node in result.nodes:
        assert abs(node.steady_state - exact[node.id]) <= result.error_bound
        assert node.contained == (node.id in "xy")
    assert result.error_bound < 1e-7 or "missed its tolerance" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"states": {"a": 1}}, "lacks 1 follower: 'b'.*`default_state`"),
        ({"states": {"a": 1, "b": 1, "x": 1}}, "`states`: the network has no node 'x'"),
        ({"states": {"a": float("nan"), "b": 1}}, r"`states`\['a'\].*finite"),
        ({"states": {"boss": 2}, "default_state": 0, "leader_states": [1]}, "puts the leader"),
        ({"pin": ["x"]}, "`pin`: the network has no node 'x'"),
        ({"pin": ["boss"]}, "cannot pin the leader 'boss'"),
        ({"leader_states": [1, 2]}, "2 values for 1 leader"),
        ({"leader_states": [float("inf")]}, "finite"),
        ({"follower_bound": -1}, "`follower_bound`: should be greater than or equal to 0"),
        ({"seed": -1}, "`seed`"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        steady_state(from_edges([("boss", "a"), ("a", "b")], leaders=["boss"]), **options)


def test_a_result_survives_json():
    result = steady_state(random_case(3).network, leader_states=None, pin="a0")
    assert pinfold.SteadyState.model_validate_json(result.model_dump_json()) == result


def test_a_dense_core_with_a_long_tail_is_solved():
    core = np.random.default_rng(0).integers(9000, size=(30_000, 2)).tolist()
    network = from_edges(core + [(k, k + 1) for k in range(20_000)], undirected=True)
    result = steady_state(network, pin=["0", "15000"])
    gap = np.abs(result.to_frame()["steady_state"].to_numpy() - 1).max()
    assert gap <= result.error_bound < 1e-8


def test_the_manual_s_triangle_ends_elsewhere_in_continuous_time():
    weights, start = np.array([[0, 1, -2], [1, 0, -4], [-2, -4, 0]]), np.array([1, 2, -6])
    network = pinfold.from_matrix(weights, rows="sources", weighting="weighted")
    assert list(values(steady_state(network, states=start)).values()) == pytest.approx(
        [3.5, 3.5, -3.5]
    )
    laplacian = np.diag(np.abs(weights).sum(axis=1)) - weights
    assert expm(-100 * laplacian) @ start == pytest.approx([3, 3, -3])


def test_a_source_above_each_node_gives_friedkin_and_johnsen_s_steady_state():
    trust = np.array([[0, 0.5, -0.5], [1, 0, 0], [0.2, 0.8, 0]])
    stubborn, first = np.array([0.1, 0.5, 0.3]), np.array([1, -2, 4])
    listening = (1 - stubborn)[:, None] * trust
    matrix = np.block([[listening, np.diag(stubborn)], [np.zeros((3, 6))]])
    network = pinfold.from_matrix(matrix, rows="targets", weighting="weighted")
    ends = values(steady_state(network, states=np.tile(first, 2)))
    assert list(ends.values())[:3] == pytest.approx(
        np.linalg.solve(np.eye(3) - listening, stubborn * first)
    )
