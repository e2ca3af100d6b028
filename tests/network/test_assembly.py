import pytest

import pinfold
from pinfold import InputError, from_edges


def edges_of(network):
    ends = zip(network.ids[network.sources], network.ids[network.targets], strict=True)
    return dict(zip(ends, network.weights, strict=True))


def test_repeated_pairs_are_summed_and_zero_is_no_edge():
    network = from_edges([("a", "b", 2), ("a", "b", -5), ("a", "b", None), ("c", "d", 0)])
    assert edges_of(network) == {("a", "b"): -3}
    assert list(network.ids) == ["a", "b", "c", "d"]
    assert not network.notes


@pytest.mark.parametrize(
    ("weights", "magnitude"),
    [([3, -3], 3), ([None, None], 1), ([0.1, 0.2, -0.3], 0.2), ([4, -4, None, 0], 3)],
)
def test_a_pair_with_no_sign_left_is_kept_and_reported(weights, magnitude):
    rows = [("a", "b", weight) for weight in weights]
    assert edges_of(from_edges(rows)) == {("a", "b"): pytest.approx(magnitude)}
    assert from_edges(rows, unknown_sign="negative").weights[0] == pytest.approx(-magnitude)
    assert "1 edge of unknown sign" in pinfold.analyze(from_edges(rows)).warnings[0]
    assert pinfold.steady_state(from_edges(rows)).assumed_signs == 1

    dropped = from_edges(rows, unknown_sign="drop")
    assert (len(dropped), edges_of(dropped)) == (2, {})
    assert "no guarantee accounts" in pinfold.plan(dropped, 1).warnings[0]
    with pytest.raises(InputError, match="'a' -> 'b'"):
        from_edges(rows, unknown_sign="error")


def test_direction_options():
    rows = [("a", "b", -2), ("b", "b", 1)]
    assert edges_of(from_edges(rows, reverse=True)) == {("b", "a"): -2, ("b", "b"): 1}
    both = {("a", "b"): -2, ("b", "a"): -2, ("b", "b"): 1}
    assert edges_of(from_edges(rows, undirected=True)) == both


def test_the_order_of_rows_does_not_matter():
    rows = [("10", "9", 0.1), ("10", "9", 0.2), ("10", "9", 0.3), ("b", "A", -1), ("007", "7", 1)]
    assert from_edges(rows).fingerprint == from_edges(rows[::-1]).fingerprint
    assert list(from_edges(rows).ids) == ["7", "9", "10", "007", "A", "b"]


@pytest.mark.parametrize("twin", ["07", "+7", "7.0"])
def test_ids_that_are_equal_as_numbers_stay_apart(twin):
    assert list(from_edges([("7", twin), ("1", "2"), ("2", "1")]).ids) == ["1", "2", "7", twin]


def test_the_fingerprint_that_saved_plans_hold_never_changes():
    network = from_edges([("a", "é", -1.5), ("2", "a", 1)], leaders=["2"])
    assert network.fingerprint == "347b88a060791601a1f93e66277de0c86b082f31cea41cfc6df41a4da74e2cb7"


def test_sources_are_the_nodes_that_nothing_influences():
    rows = [("a", "b"), ("c", "c", 1), ("d", "d", -1)]
    assert from_edges(rows, nodes=["e"], leaders="sources").leaders == ("a", "c", "e")
    assert from_edges(rows).leaders == ()


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([("a", "b"), ("c", "b")], {"leaders": ["b"]}, "'b' has incoming edges, from 'a', 'c'"),
        ([("a", "a", -1)], {"leaders": ["a"]}, "'a' has incoming edges, from 'a'"),
        ([("a", "b")], {"leaders": ["x"]}, "no node 'x'"),
        ([("a", "b")], {"leaders": ["a", "a"]}, "more than once"),
        ([("a", "b", float("nan"))], {}, r"`edges`\[0\]\['weight'\].*finite"),
        ([("a", " ")], {}, "cannot be empty"),
        ([("a", None)], {}, "string"),
        ([("a", "b", 1, 2)], {}, "a source, a target and a weight"),
        ([], {}, "no nodes"),
        ([("a", "b")], {"weighting": "heavy"}, "'uniform' or 'weighted'"),
    ],
)
def test_bad_input_is_named(rows, options, message):
    with pytest.raises(InputError, match=message):
        from_edges(rows, **options)


def test_a_network_cannot_be_changed_under_its_cached_structure():
    with pytest.raises(ValueError, match="read-only"):
        from_edges([("a", "b")]).weights[0] = -1
