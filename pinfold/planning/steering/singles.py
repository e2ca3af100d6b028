"""The best single pins. A node's exact gain takes a solve, so most are ruled out by a bound."""

from dataclasses import dataclass

import numpy as np

from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.steering.aim import Aim
from pinfold.planning.steering.scorer import Scorer
from pinfold.support.deadline import Deadline

RANKED = 20
BATCH = 64
MOST_SOLVED = 2_048


@dataclass(frozen=True)
class Singles:
    """Nodes, each with its best leader's state and what that gains. The best come first."""

    nodes: Ints
    states: Floats
    gains: Floats
    complete: bool  # is it sure that no other node belongs among the first `RANKED`?


def best_singles(aim: Aim, most_gains: Floats, deadline: Deadline) -> Singles:
    waiting = aim.useful[np.argsort(-aim.likely_gains()[aim.useful], kind="stable")]
    # A node that reaches no target gains nothing, but stands above one that does harm.
    idle = np.setdiff1d(np.flatnonzero(np.isfinite(aim.cost)), aim.useful)[:RANKED]
    found = np.array([idle, np.full(len(idle), max(aim.control.available)), 0 * idle], dtype=float)
    for _ in range(MOST_SOLVED // BATCH):
        if not waiting.size:
            break
        found = np.hstack([found, _solved(aim, waiting[:BATCH])])
        waiting = waiting[BATCH:]
        if found.shape[1] >= RANKED:
            waiting = waiting[most_gains[waiting] > np.sort(found[2])[-RANKED]]
        if deadline.passed("ranking single pins"):
            break
    nodes, states, gains = found[:, np.lexsort((found[0], -found[2]))]
    return Singles(nodes.astype(np.int64), states, gains, not waiting.size)


def _solved(aim: Aim, nodes: Ints) -> Floats:
    """Rows of nodes, states and gains."""
    scorer, none = Scorer(aim, nodes), nodes[:0]
    (gains,), _ = scorer.with_one_more(none, none[None], np.arange(len(nodes)))
    states, best = scorer.candidates.states[gains.argmax(axis=0)], gains.max(axis=0)
    best[np.abs(best) <= aim.negligible] = 0
    return np.array([scorer.candidates.nodes, states, best])[:, np.isfinite(best)]
