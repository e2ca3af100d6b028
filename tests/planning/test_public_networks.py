import pytest

from pinfold import curve, plan, read_network
from pinfold.planning.by_gains import relaxation


@pytest.mark.parametrize(
    ("reverse", "follower_bound", "budget", "count"),
    [(False, 20, 0, 3682), (False, 20, 5, 3745), (True, 5, 5, 1022), (True, 5, 50, 2698)],
)
def test_bounded_on_bitcoin_alpha(datasets, reverse, follower_bound, budget, count, monkeypatch):
    if reverse:  # there the solver would use up any limit, and a short one would time the test
        monkeypatch.setattr(relaxation, "COEFFICIENTS_A_SECOND", 0)
    network = read_network(datasets / "soc-sign-bitcoinalpha.csv", reverse=reverse)
    result = plan(
        network, budget, guarantee="bounded", follower_bound=follower_bound, time_limit=600
    )
    assert count <= result.guaranteed_count <= result.upper_bound
    assert reverse or (result.optimal and result.guaranteed_count == count)


def test_the_cliff_of_bitcoin_alpha(datasets):
    network = read_network(datasets / "soc-sign-bitcoinalpha.csv")
    assert [point.guaranteed_count for point in curve(network, 23).points[22:]] == [26, 3767]
    assert plan(network, 5).obstacle.unpinned_roots == 22
    assert plan(network, cover=0.5).cost == 23
