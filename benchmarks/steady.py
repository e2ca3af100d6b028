"""The steady state under one pin: beside SciPy's solvers, and on deep and on wide networks."""

from collections.abc import Callable, Iterator

import numpy as np

import pinfold
from benchmarks.measure import Row, agree, apart
from benchmarks.networks import NODES, fresh, named
from benchmarks.peers import with_scipy
from pinfold.numerics.arrays import Floats

ERROR = 1e-8
PATIENCE = 40  # seconds, after which a peer counts as having no answer
SHAPES = [
    f"{kind} {shape}" for shape in ("ring", "grid", "random") for kind in ("balanced", "unbalanced")
]


def ours(name: str, nodes: int = NODES) -> Callable[[], tuple[Floats, float]]:
    network = named(name, nodes)

    def solve() -> tuple[Floats, float]:
        result = pinfold.steady_state(fresh(network), pin=[network.ids[0]])
        return result.nodes.to_frame()["steady_state"].to_numpy(), result.error_bound

    return solve


def peer(name: str, solver: str, roots_at: Floats) -> Callable[[], Floats]:
    network = named(name)
    return lambda: with_scipy.steady_state(network, 0, roots_at, solver)


def rows() -> Iterator[Row]:
    for name in (*SHAPES, "Epinions"):
        mine = apart(ours, name)
        states, error = mine.answer
        peers = {
            each: apart(peer, name, each, states, limit=PATIENCE) for each in with_scipy.SOLVERS
        }
        right = [
            each
            for each, run in peers.items()
            if run.answer is not None and np.abs(run.answer - states).max() < ERROR
        ]
        agree(right, f"no peer confirms the steady state of {name}")
        best = min(right, key=lambda each: peers[each].seconds)
        work, note = f"Steady state, {name}", f"error ≤ {error:.0e}"
        yield Row(work, mine, best, peers[best], 2, note, sound=error < ERROR)

    for name, work in (("chain", "100,000 levels"), ("small roots", "100,000 small roots")):
        mine = apart(ours, name)
        random = apart(ours, "unbalanced random", len(named(name).weights) // 9)
        note, sound = f"error ≤ {mine.answer[1]:.0e}", mine.answer[1] < ERROR
        yield Row(f"Steady state, {work}", mine, "random, as many edges", random, 3, note, sound)
