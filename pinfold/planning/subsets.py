"""Plans as subsets of some candidates, and all such plans within a budget.

A **stem** is a set that the budget lets grow by a later candidate. One update of low rank serves
all the plans that have one pin more than a stem.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Ints, ranges

SECONDS_AN_ENTRY = 2e-9
MOST_SETS = 5_000_000  # of one size
MOST_ENTRIES = 5_000_000  # for all the ways to give one stem its leaders

Pins = tuple[tuple[int, int], ...]  # each a candidate and a leader, by their numbers


@dataclass(frozen=True)
class Candidates:
    """The nodes that may take a new pin, the cheapest first."""

    in_place: Control
    nodes: Ints
    cost: Floats

    @classmethod
    def among(cls, in_place: Control, nodes: Ints, cost: Floats) -> "Candidates":
        """`cost` is of all the network's nodes."""
        nodes = nodes[np.argsort(cost[nodes], kind="stable")]
        return cls(in_place, nodes, cost[nodes])

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def states(self) -> Floats:
        """Of the leaders that take new pins."""
        return np.array([*self.in_place.available])

    def cost_of(self, pins: Pins) -> float:
        return float(self.cost[apart(pins)[0]].sum())

    def affordable(self, pins: Pins, budget: float) -> int:
        """How many of the first candidates fit in the budget beside these pins."""
        return int(np.searchsorted(self.cost, budget - self.cost_of(pins), side="right"))

    def control_of(self, pins: Pins) -> Control:
        chosen, leaders = apart(pins)
        ranked = np.argsort(self.nodes[chosen])
        return self.in_place.pinning(self.nodes[chosen[ranked]], self.states[leaders[ranked]])

    def pins_of(self, control: Control) -> Pins:
        """Its new pins, as far as they are on candidates."""
        number, leaders = {it: k for k, it in enumerate(self.nodes.tolist())}, self.states.tolist()
        nodes, states = (each.tolist() for each in control.since(self.in_place))
        new = zip(nodes, states, strict=True)
        return tuple((number[node], leaders.index(state)) for node, state in new if node in number)

    def stems(self, budget: float) -> Iterator[tuple[Ints, Ints, Ints]]:
        """The smallest first: each with all ways to give it leaders, and what it can grow by."""
        count = len(self.states)
        for stems, ends in _stems_by_size(self.cost, budget):
            size = stems.shape[1]
            leaders = np.arange(count**size)[:, None] // count ** np.arange(size) % count
            for stem, first, end in zip(stems, _next(stems), ends, strict=True):
                yield stem, leaders, np.arange(first, end)

    def seconds_for_all(self, budget: float, work: "Work", most: float) -> float:
        """To try every plan, by estimate. Infinite if that is beyond `most`."""
        seconds = 0.0
        for stems, ends in _stems_by_size(self.cost, budget):
            sets, ways = (ends - _next(stems)).sum(), len(self.states) ** (stems.shape[1] + 1)
            entries = float(sets) * (work.entries_a_set + ways * work.entries_a_plan)
            seconds += len(stems) * work.seconds_a_stem + entries * SECONDS_AN_ENTRY
            if seconds > most or sets > MOST_SETS or ways * work.entries_a_plan > MOST_ENTRIES:
                return np.inf
        return seconds


@dataclass(frozen=True)
class Work:
    """What trying plans takes. A set has a plan for each way to give it leaders."""

    seconds_a_stem: float
    entries_a_set: int
    entries_a_plan: int


def apart(pins: Pins) -> tuple[Ints, Ints]:
    """Their candidates, and their leaders."""
    candidates, leaders = np.array(pins, dtype=np.int64).reshape(-1, 2).T
    return candidates, leaders


def grown(stem: Ints, leaders: Ints, candidate: int, leader: int) -> Pins:
    return (*zip(stem.tolist(), leaders.tolist(), strict=True), (int(candidate), int(leader)))


def without(pins: Pins, pin: tuple[int, int]) -> Pins:
    return tuple(each for each in pins if each != pin)


def _stems_by_size(cost: Floats, budget: float) -> Iterator[tuple[Ints, Ints]]:
    """The stems as rows, and where the candidates that each can afford end."""
    sets = np.zeros((1, 0), dtype=np.int32)
    while True:
        ends = np.searchsorted(cost, budget - cost[sets].sum(axis=1), side="right")
        growing = ends > _next(sets)
        if not growing.any():
            return
        stems, ends = sets[growing], ends[growing]
        yield stems, ends
        counts = ends - _next(stems)
        added = ranges(_next(stems), counts).astype(np.int32)
        sets = np.column_stack([np.repeat(stems, counts, axis=0), added])


def _next(sets: Ints) -> Ints:
    return np.asarray(sets.max(axis=1, initial=-1) + 1)
