"""Holds and strengths in place: what they do, which leader they get, and what is refused."""

import json

import numpy as np
import pytest

from pinfold import InputError, Plan, from_edges, plan, simulate, steady_state, write_nodes
from tests.reference import guaranteed_by, leader_states_of, pins_of, random_case

CHAIN = from_edges([("a", "b"), ("b", "c", -1), ("c", "d")])


def mixed(seed):
    """A case, and options that give it pins of two strengths and up to two holds."""
    case, rng = random_case(seed), np.random.default_rng(seed)
    nodes = rng.permutation(case.followers).tolist()
    first = plan(
        case.network,
        0,
        pin=nodes[:1],
        pin_strength=[0.25, 1, 6, "hold"][seed % 4],
        leader_states=rng.uniform(-2, 2, len(case.leaders) or 2),
    )
    second = plan(case.network, 1, plan=first, pin_strength=2.5, forbidden=nodes[1:3])
    hold = {node: float(rng.choice([-1.5, 0, 1])) for node in nodes[1 : rng.integers(2, 4)]}
    return case, {"plan": second, "hold": hold}, {node: rng.uniform(-6, 6) for node in nodes}


@pytest.mark.parametrize("seed", range(60))
def test_the_steady_state_and_the_simulation_equal_iteration(seed):
    case, options, states = mixed(seed)
    result = steady_state(case.network, states=states, **options)
    start = states | leader_states_of(result)
    late = case.iterate(start, pins_of(result))
    assert result.error_bound < 1e-9
    for node in result.nodes:
        even, odd = late[node.id]
        assert node.steady_state == pytest.approx((even + odd) / 2, abs=1e-9)
        assert node.amplitude == pytest.approx(abs(even - odd) / 2, abs=1e-9)
        inside = max(abs(even), abs(odd)) <= result.bound + 1e-9
        assert node.contained == (inside and node.id not in case.leaders)

    matrix, nodes = case.system(pins_of(result))
    third = dict(zip(nodes, matrix @ matrix @ matrix @ [start[it] for it in nodes], strict=True))
    for node in simulate(case.network, 3, states=states, **options).nodes:
        assert node.state == pytest.approx(float(third[node.id]), abs=1e-12)


@pytest.mark.parametrize("guarantee", ["structural", "signed", "bounded", "known"])
@pytest.mark.parametrize("seed", range(8))
def test_each_guarantee_holds_from_its_worst_start(seed, guarantee):
    case, options, states = mixed(seed)
    options |= {"bounded": {"follower_bound": 5}, "known": {"states": states}}.get(guarantee, {})
    result = plan(case.network, 1, guarantee=guarantee, pin_strength="hold", **options)
    pins, leaders = pins_of(result), leader_states_of(result)
    assert set(result.guaranteed) == guaranteed_by(case, guarantee, pins, leaders, 5, states)
    if guarantee in ("structural", "signed"):
        assert set(result.guaranteed) <= guaranteed_by(case, "bounded", pins, leaders, 1000)


def test_a_hold_takes_the_leader_at_its_state_or_brings_one():
    alone = steady_state(CHAIN, hold={"b": -2, "d": -2}, default_state=0)
    assert (leader_states_of(alone), alone.bound) == ({"leader-1": -2}, 2)
    assert [node.steady_state for node in alone.nodes] == [0, -2, 2, -2]

    joined = steady_state(CHAIN, pin=["a"], hold={"b": 3, "c": 1})
    assert leader_states_of(joined) == {"leader-1": 1, "leader-2": 3}
    assert [pin.leader for pin in joined.pins] == ["leader-1", "leader-2", "leader-1"]

    led = from_edges([("boss", "a"), ("a", "leader-1")], leaders=["boss"])
    made = plan(led, 0, hold={"a": -1})
    assert leader_states_of(made) == {"boss": 1, "leader-2": -1}
    assert [node.steady_state for node in steady_state(led, plan=made).nodes] == [-1, 1, -1]


def test_an_added_leader_counts_in_the_range_but_takes_no_new_pin():
    first = plan(CHAIN, 0, hold={"d": 5})
    assert "[-5, 5]" in str(first)
    for later in (plan(CHAIN, 1, hold={"d": 5}), plan(CHAIN, 1, plan=first)):
        assert pins_of(later) == [("d", "leader-2", "hold"), ("a", "leader-1")]
    with pytest.raises(InputError, match="must be at least the leaders' range, 5"):
        plan(CHAIN, 1, hold={"d": 5}, guarantee="bounded", follower_bound=4)


def test_a_hold_can_do_worse_than_a_weak_pin():
    network = from_edges([("r", "v"), ("v", "t", 3), ("s", "t")], weighting="weighted")
    options = {"pin": ["v"], "states": {"r": -1, "s": 3}, "default_state": 0}
    ends = [steady_state(network, pin_strength=k, **options).nodes[2] for k in (1, "hold")]
    assert [(node.id, node.contained) for node in ends] == [("t", True), ("t", False)]


@pytest.mark.parametrize("strength", [1e-17, 1e-100])
def test_a_pin_too_weak_for_double_precision_is_only_slow(strength):
    network = from_edges([(f"r{k}", f"n{j}") for k in range(12) for j in range(k + 1)])
    result = plan(network, 12, pin_strength=strength)
    assert result.guaranteed_count == 24
    assert "slow to take hold" in result.warnings[0]


def test_a_plan_with_no_strengths_has_ordinary_pins():
    made = plan(CHAIN, 1)
    stored = json.loads(made.model_dump_json(exclude={"pin_strength", "added_leaders"}))
    del stored["pins"][0]["strength"]
    assert Plan(**stored).pins == made.pins
    assert made.pins[0].strength == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pin_strength": 0}, "`pin_strength`: should be 'hold', or a positive number"),
        ({"pin_strength": -2}, "or a positive number"),
        ({"pin_strength": float("inf")}, "should be 'hold'"),
        ({"pin_strength": True}, "should be 'hold'"),
        ({"pin_strength": "firm"}, "should be 'hold'.*got 'firm'"),
        ({"hold": {"boss": 1}}, "cannot hold the leader 'boss'"),
        ({"hold": {"x": 1}}, "`hold`: the network has no node 'x'"),
        ({"hold": {"1": "up"}}, r"`hold`\['1'\]: should be a valid number"),
        ({"hold": {"1": float("nan")}}, "should be a finite number"),
        ({"hold": {"1": 1, 1: -1}}, "'1' is held twice"),
        ({"hold": {"1": 1}, "pin": ["1"]}, "'1' is in both `hold` and `pin`"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        steady_state(from_edges([("boss", "1")], leaders=["boss"]), **options)


def test_a_mistyped_id_gets_suggestions(command, write):
    file = write("ZEB1,CDH1,-1\nZEB2,CDH1,-1\n")
    assert "did you mean 'CDH1'?" in command("explain", file, "--node", "CHD1").stderr
    stderr = command("steady-state", file, "--hold", "zeb=1", "--hold", "x=1").stderr
    assert "for 'zeb', did you mean 'ZEB1' or 'ZEB2'?" in stderr


def test_a_plan_and_a_hold_cannot_share_a_node():
    made = plan(CHAIN, 1, pin_strength="hold")
    with pytest.raises(InputError, match="'a' is in both `hold` and `plan`"):
        steady_state(CHAIN, plan=made, hold={"a": 1})
    doubled = (*made.pins, made.pins[0].model_copy(update={"strength": 2.0}))
    with pytest.raises(InputError, match="`plan` holds 'a' and also pins it"):
        steady_state(CHAIN, plan=made.model_copy(update={"pins": doubled}))


def test_a_file_of_results_under_different_pins_says_so(tmp_path):
    made, file = plan(CHAIN, 1), tmp_path / "nodes.csv"
    write_nodes(CHAIN, file, made, steady_state(CHAIN, plan=made))
    assert "warning" not in file.read_text()
    write_nodes(CHAIN, file, made, steady_state(CHAIN, hold={"c": 1}))
    assert "guaranteed and pinned_by came from other pins" in file.read_text()


def test_the_flags(command, command_json, write):
    file = write("a,x=y\nx=y,c\n")
    held = command_json("steady-state", file, "--hold", "x=y=-0.5", "--default-state", 0)
    assert [node["steady_state"] for node in held["nodes"]] == [0, -0.5, -0.5]
    strong = command_json("plan", file, "--budget", 1, "--pin-strength", 4, "--anywhere")
    assert (strong["pins"][0]["strength"], strong["searched"]) == (4, "all")
    for holds, message in (
        (["c"], "--hold takes NODE=STATE"),
        (["c=1", "c=-1"], "'c' is held twice"),
        (["c=high"], "should be a valid number"),
    ):
        done = command("steady-state", file, *(f"--hold={each}" for each in holds))
        assert (done.exit_code, message in done.stderr) == (2, True)
