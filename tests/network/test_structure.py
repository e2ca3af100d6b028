import networkx as nx
import pytest

import pinfold
from tests.reference import random_case


@pytest.mark.parametrize("seed", range(60))
def test_components_levels_kinds_and_factions_equal_brute_force(seed):
    case = random_case(seed, largest=4)
    found = {node.id: node for node in pinfold.membership(case.network)}
    dag = nx.condensation(case.graph)
    for level, generation in enumerate(nx.topological_generations(dag), start=1):
        for members in (dag.nodes[vertex]["members"] for vertex in generation):
            first = found[min(members)]
            assert {n.id for n in found.values() if n.component == first.component} == members
            sides = case.factions(members)
            kind = (
                "unbalanced" if not sides else "balanced" if -1 in sides.values() else "cooperative"
            )
            for node in members:
                assert (found[node].level, found[node].kind) == (level, kind)
                assert found[node].faction == (sides[node] if sides else None)

    summary = pinfold.analyze(case.network)
    assert (summary.components, summary.roots) == (len(dag), len(case.roots))
    assert summary.levels == nx.dag_longest_path_length(dag) + 1


@pytest.mark.parametrize("seed", range(20))
def test_upstream_and_downstream_equal_networkx(seed):
    case = random_case(seed)
    network, graph = case.network, case.graph
    for node in case.nodes:
        assert set(pinfold.upstream(network, node)) == nx.ancestors(graph, node) | {node}
        assert set(pinfold.downstream(network, node)) == nx.descendants(graph, node) | {node}


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_condensation_is_the_quotient_graph(seed, signed):
    case = random_case(seed)
    marks = {1: "+", -1: "-"} if signed else {}
    name = {
        node.id: f"{node.component}{marks.get(node.faction, '')}"
        for node in pinfold.membership(case.network)
    }
    vertices = pinfold.condensation(case.network, signed=signed)
    assert {v.id: v.size for v in vertices} == {v: [*name.values()].count(v) for v in name.values()}
    assert {(v.id, fed) for v in vertices for fed in v.feeds} == {
        (name[u], name[v]) for u, v in case.edges if name[u] != name[v]
    }


def test_a_deep_chain_with_shortcuts_has_a_level_for_each_node():
    edges = [(k, k + stride, 1) for stride in (1, 2, 50) for k in range(5000 - stride)]
    assert pinfold.analyze(pinfold.from_edges(edges)).levels == 5000


def test_a_negative_loop_alone_is_unbalanced():
    assert pinfold.analyze(pinfold.from_edges([("gene", "gene", -1)])).unbalanced == 1


def test_an_unknown_node_is_named():
    with pytest.raises(pinfold.InputError, match="no node 'A'"):
        pinfold.upstream(pinfold.from_edges([("a", "b")]), "A")


def test_the_condensation_of_a_hub_with_many_leaves():
    hub, *leaves = pinfold.condensation(pinfold.from_edges((0, k) for k in range(1, 80_000)))[:3]
    assert (len(hub.feeds), [leaf.feeds for leaf in leaves]) == (79_999, [(), ()])
