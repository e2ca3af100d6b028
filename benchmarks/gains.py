"""All the gains of Slashdot, as a `bounded` plan needs them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

import pinfold
from benchmarks.measure import Row, agree, apart
from benchmarks.networks import named
from benchmarks.peers.with_scipy import scaled_matrix
from pinfold.dynamics.control import lay_over
from pinfold.dynamics.gains.blocks import GainSolver
from pinfold.dynamics.gains.driven import Driven
from pinfold.dynamics.gains.scheduling import all_gains
from pinfold.dynamics.system import system_of
from pinfold.numerics.arrays import Floats, Ints
from pinfold.support.deadline import Deadline

SAMPLE = 64  # roots that the peer solves; its time for all of them is extrapolated
MINUTES, MEGABYTES = 15, 4_000


def _sample(network: pinfold.Network) -> Ints:
    single = np.flatnonzero(network.is_root & (network.structure.size == 1))
    roots = np.random.default_rng(0).choice(single, SAMPLE, replace=False)
    return roots[~network.structure.decaying[roots]]


def ours() -> Callable[[], tuple[Floats, float]]:
    network = named("Slashdot")

    def solve() -> tuple[Floats, float]:
        control = lay_over(network)
        gains = all_gains(GainSolver(Driven(control, system_of(control))), Deadline(3000))
        agree(not gains.unsolved, "gains were left unsolved")
        return gains.matrix[:, _sample(network)].toarray(), float(gains.error.max())

    return solve


def plain_iteration() -> Callable[[], Floats]:
    network = named("Slashdot")
    nodes = network.structure.first[_sample(network)]
    matrix, _ = scaled_matrix(network, pin=-1)

    def solve() -> Floats:
        state = np.zeros((len(network), len(nodes)))
        state[nodes, np.arange(len(nodes))] = 1
        while True:
            previous, state = state, matrix @ state
            if np.abs(state - previous).max() < 1e-11:
                return state

    return solve


def rows() -> Iterator[Row]:
    mine, theirs = apart(ours), apart(plain_iteration)
    (kept, error), roots = mine.answer, int(named("Slashdot").is_root.sum())
    agree(np.abs(kept - theirs.answer)[kept != 0].max() < 1e-8, "gains")
    theirs = replace(theirs, seconds=theirs.seconds * roots / kept.shape[1])
    sound = mine.seconds < 60 * MINUTES and (mine.megabytes or 0) < MEGABYTES
    work, note = f"All gains, Slashdot ({roots:,} roots)", f"in under {MINUTES} minutes and 4 GB"
    note += f"; error ≤ {error:.0e}"
    yield Row(work, mine, "plain iteration, extrapolated", theirs, 1, note, sound)
