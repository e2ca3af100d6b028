"""What a plan's pins deserve credit for, and what would have happened anyway."""

from collections.abc import Iterator, Sequence

import numpy as np

from pinfold.numerics.arrays import Floats
from pinfold.planning.amounts import tidy
from pinfold.planning.base import Planner
from pinfold.planning.problem import Candidate, Problem
from pinfold.results.pins import Pin
from pinfold.results.plan import PINS_SHOWN, Alternatives, Contribution

EXAMPLES = 5


def contributions(
    planner: Planner, candidate: Candidate
) -> tuple[tuple[Contribution, ...] | None, bool]:
    """The largest first, and whether they are estimates."""
    if not (new := candidate.control.pins[len(planner.problem.control.pins) :]):
        return (), False
    if not (credit := planner.contributions(candidate)):
        return None, False
    return ranked_contributions(new, credit.lost), credit.estimated


def ranked_contributions(pins: Sequence[Pin], lost: Floats) -> tuple[Contribution, ...]:
    ranked = np.argsort(-lost, kind="stable").tolist()
    return tuple(Contribution(node=pins[k].node, value=tidy(lost[k])) for k in ranked)


def alternatives(planner: Planner, candidate: Candidate) -> Iterator[Alternatives]:
    """For each new pin that is known to have any. In a long plan, none are looked for."""
    nodes, _ = candidate.control.since(planner.problem.control)
    if not 0 < len(nodes) <= PINS_SHOWN:
        return
    ids = candidate.control.network.ids
    for node, substitutes in zip(nodes, planner.substitutes(candidate), strict=True):
        substitutes[node] = False
        if count := int(substitutes.sum()):
            examples = tuple(ids[np.flatnonzero(substitutes)[:EXAMPLES]])
            yield Alternatives(node=ids[node], count=count, examples=examples)


def signed_value_before(problem: Problem) -> float:
    """What the signs alone guarantee, with no new pin."""
    control = problem.control
    return float(problem.terms.value[control.clear_of(control.lasting_roots)].sum())
