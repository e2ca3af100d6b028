"""Ten holds that should raise everyone, beside the ten nodes that a centrality would pick."""

from collections.abc import Callable, Iterator

import igraph
import numpy as np

import pinfold
from benchmarks.measure import MEGABYTES, Row, apart
from benchmarks.networks import fresh, named
from benchmarks.steady import ours as one_steady_state
from pinfold.numerics.arrays import Floats

BUDGET = 10


def ours(name: str) -> Callable[[], float]:
    network = named(name)
    return lambda: pinfold.steer(fresh(network), BUDGET).score


def _score_of_top(network: pinfold.Network, centrality: Floats) -> float:
    top = network.ids[np.argsort(-centrality, kind="stable")[:BUDGET]]
    ends = pinfold.steady_state(network, hold=dict.fromkeys(top, 1), default_state=0)
    return float(ends.to_frame()["steady_state"].sum())


def rows() -> Iterator[Row]:
    for name, most in (("Bitcoin Alpha reversed", None), ("Epinions reversed", 100)):
        mine, network = apart(ours, name), named(name)
        # Rank flows from those who listen to those whom they listen to.
        listening = np.column_stack([network.targets, network.sources])
        rank = np.array(igraph.Graph(len(network), listening, directed=True).pagerank())
        degree = np.bincount(network.sources).astype(float)
        note = f"score {mine.answer:,.1f}; top out-degrees {_score_of_top(network, degree):,.1f}, "
        note += f"top PageRank {_score_of_top(network, rank):,.1f}"
        work, theirs = f"Steering, {BUDGET} holds, {name}", apart(one_steady_state, name)
        sound = (mine.megabytes or 0) < MEGABYTES
        yield Row(work, mine, "one steady state", theirs, most, note, sound)
