import numpy as np
import pytest

from pinfold import InputError, explain, from_edges, membership, plan
from tests.reference import guaranteed_by, leader_states_of, pins_of, random_case, worst_cases


@pytest.mark.parametrize("seed", range(25))
def test_an_explanation_equals_plain_iteration(seed):
    case = random_case(seed)
    network, pinned = case.network, case.followers[seed % len(case.followers)]
    for node, guarantee in zip(
        case.followers[::-2], ["structural", "signed", "bounded"], strict=False
    ):
        why = explain(network, node, pin=[pinned], follower_bound=3, guarantee=guarantee)
        leaders = leader_states_of(why)
        pins = [(pinned, why.leaders[0].id)]
        assert max(-why.low, why.high) == pytest.approx(worst_cases(case, pins, leaders, 3)[node])

        even, _, nodes = case.far_future(pins)
        roots = [r for r in case.roots if pinned not in r and node not in case.clear_of([r])]
        gains = {}
        for root in roots:
            sides = case.factions(root) or case.factions(root, flip=-1) or {}
            gains[min(root)] = sum(
                even[nodes.index(node), nodes.index(j)] * sides[j] for j in sides
            )
        assert {root.id: root.gain for root in why.roots} == pytest.approx(gains, abs=1e-9)
        assert (np.diff([abs(root.gain) for root in why.roots]) <= 0).all()

        for name in ("structural", "signed", "bounded"):
            holds = node in guaranteed_by(case, name, pins, leaders, 3)
            assert (name in why.guaranteed_by) == holds
        missing = [(pin.node, pin.leader) for pin in why.missing_pins]
        assert node in guaranteed_by(case, guarantee, pins + missing, leaders, 3)
        assert bool(missing) == (guarantee not in why.guaranteed_by)


@pytest.mark.parametrize("seed", range(15))
def test_an_explanation_honours_holds_and_strengths(seed):
    case = random_case(seed)
    held, pinned = np.random.default_rng(seed).choice(case.followers, 2, replace=False).tolist()
    options = {"hold": {held: -2}, "pin": [pinned], "pin_strength": [0.5, "hold", 7][seed % 3]}
    made = plan(case.network, 0, **options)
    pins, leaders, node = pins_of(made), leader_states_of(made), case.followers[-1]
    why = explain(case.network, node, follower_bound=3, guarantee="bounded", **options)
    assert max(-why.low, why.high) == pytest.approx(worst_cases(case, pins, leaders, 3)[node])
    for name in ("structural", "signed", "bounded"):
        assert (name in why.guaranteed_by) == (node in guaranteed_by(case, name, pins, leaders, 3))
    missing = [(pin.node, pin.leader, pin.strength) for pin in why.missing_pins]
    assert node in guaranteed_by(case, "bounded", pins + missing, leaders, 3)
    listed = {each.id: each.component for each in membership(case.network)}
    assert all(root.component == listed[root.id] for root in why.roots)


def test_bounded_can_lack_fewer_pins_than_structural():
    network = from_edges([("a", "t", 20), ("b", "t", -1), ("c", "t", 20)], weighting="weighted")
    options = {"follower_bound": 10, "leader_states": [1, -1]}
    assert len(explain(network, "t", **options).missing_pins) == 3
    lacking = explain(network, "t", guarantee="bounded", **options).missing_pins
    assert [pin.node for pin in lacking] == ["a", "c"]
    assert lacking[0].leader != lacking[1].leader


@pytest.mark.parametrize(("node", "message"), [("x", "no node 'x'"), ("boss", "'boss' leads")])
def test_only_a_follower_can_be_explained(node, message):
    with pytest.raises(InputError, match=message):
        explain(from_edges([("boss", "a")], leaders=["boss"]), node)


def test_a_follower_bound_of_0_is_not_taken_for_none():
    network = from_edges([("a", "c"), ("b", "c")])
    for made in (plan(network, 1), plan(network, 1, guarantee="bounded", follower_bound=2)):
        with pytest.raises(InputError, match="`follower_bound` is 0, but must be at least"):
            explain(network, "c", plan=made, follower_bound=0)


def test_a_gain_that_could_not_be_solved_is_called_unknown():
    network = from_edges([("r", "p", 1e-9), ("q", "p", 1e9), ("p", "q", 1)], weighting="weighted")
    why = explain(network, "p")
    assert abs(why.roots[0].gain - 1) <= why.gain_error
    assert "the solve for its gains failed" in why.warnings[0]
    assert "r     unknown" in str(why)
    assert (why.low, why.high) == (-10, 10)
