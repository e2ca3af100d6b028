import pytest

import pinfold
from pinfold import analyze, generate


@pytest.mark.parametrize("nodes", [100, 1500, 4001])
@pytest.mark.parametrize("seed", range(5))
def test_the_paper_s_shape(seed, nodes):
    summary = analyze(generate("paper", nodes, seed=seed))
    assert (summary.nodes, summary.components, summary.levels) == (nodes, 15, 4)
    assert (summary.cooperative, summary.balanced, summary.unbalanced) == (6, 5, 4)


@pytest.mark.parametrize(("shape", "edges"), [("ring", 100), ("grid", 360)])
def test_rings_and_grids_are_one_component(shape, edges):
    summary = analyze(generate(shape, 100))
    assert (summary.nodes, summary.edges, summary.components) == (100, edges, 1)


@pytest.mark.parametrize("shape", ["paper", "random", "ring", "grid"])
def test_the_seed_decides(shape):
    first, again, other = (generate(shape, 103, seed=seed) for seed in (1, 1, 2))
    assert len(first) == 103
    assert first.fingerprint == again.fingerprint != other.fingerprint


@pytest.mark.parametrize(("shape", "nodes"), [("ring", 2), ("paper", 50), ("star", 10)])
def test_impossible_requests_are_refused(shape, nodes):
    with pytest.raises(pinfold.InputError, match=r"`nodes`|`shape`"):
        generate(shape, nodes)
