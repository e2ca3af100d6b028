"""What can be pinned, at what cost, and to which leader. An offer is one way to pin a root."""

from dataclasses import dataclass

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.system import System
from pinfold.network.kinds import UNBALANCED
from pinfold.numerics.arrays import Floats, Ints, Mask
from pinfold.planning.speed import fastest_nodes
from pinfold.results.pins import Pin

FEWEST_STATES = 6


@dataclass(frozen=True)
class Offers:
    """The ways to pin the cooperative and balanced roots: one for each state that can result."""

    root: Ints  # the component
    state: Floats  # at which its faction +1 then ends
    cost: Floats
    complete: bool


class Pinner:
    """Turns chosen roots into pins: of the cheapest nodes that will do, the fastest."""

    def __init__(self, control: Control, system: System, cost: Floats) -> None:
        self._control, self._system, self._cost = control, system, cost
        self._structure = structure = control.network.structure
        self._leaders = {leader.state: leader.id for leader in reversed(control.leaders)}
        self._chosen: dict[tuple[int, int], int] = {}
        # The cheapest pin on the faction +1 (or on an unbalanced root), and on the faction -1.
        self._side_cost = np.full((len(structure.size), 2), np.inf)
        np.minimum.at(self._side_cost, (structure.component, (structure.faction < 0) * 1), cost)

    @property
    def root_cost(self) -> Floats:
        return np.asarray(self._side_cost.min(axis=1))

    @property
    def most_spent(self) -> float:
        """No plan can spend more."""
        costs = self._side_cost[self._control.unpinned_roots]
        return float(np.where(np.isfinite(costs), costs, 0).max(axis=1, initial=0).sum())

    def offers(self, most_states: int) -> Offers:
        """With very many leaders, only an even spread of their states, the strongest included."""
        roots = np.flatnonzero(self._control.unpinned_roots & (self._structure.kind != UNBALANCED))
        states = every = np.unique([*self._leaders, *np.negative([*self._leaders])])
        if len(every) > (most := max(most_states, FEWEST_STATES)):
            states = every[np.linspace(0, len(every) - 1, most).round().astype(np.int64)]
        root, state = np.repeat(roots, len(states)), np.tile(states, len(roots))
        cost = np.where(self._sides(state), self._side_cost[root], np.inf).min(axis=1)
        allowed = np.isfinite(cost)
        return Offers(root[allowed], state[allowed], cost[allowed], len(states) == len(every))

    def _sides(self, states: Floats) -> Mask:
        """Which factions have a leader that puts the faction +1 at each of these states."""
        return np.isin(np.outer(states, [1, -1]), [*self._leaders])

    def pin(self, roots: Ints, states: Floats | None = None) -> tuple[Control, float]:
        """Pin these roots, to the strongest leader or so as to hold `states`. Also the cost."""
        sides = np.ones((len(roots), 2), dtype=bool) if states is None else self._sides(states)
        nodes = self._nodes(roots, sides)
        order = np.argsort(nodes)
        ids = self._control.network.ids[nodes[order]]
        cost = float(self._cost[nodes].sum())
        if states is None:
            return self._control.pinning(ids), cost
        wanted = (states * self._structure.faction[nodes])[order]
        pins = (Pin(node=id, leader=self._leaders[at]) for id, at in zip(ids, wanted, strict=True))
        return self._control.adding(pins), cost

    def _nodes(self, roots: Ints, sides: Mask) -> Ints:
        """Each choice is remembered, as a curve asks for the same roots again and again."""
        structure = self._structure
        keys = list(zip(roots.tolist(), (sides @ [1, 2]).tolist(), strict=True))
        new = np.array([key not in self._chosen for key in keys], dtype=bool)
        if new.any():
            allowed = np.zeros_like(self._side_cost, dtype=bool)
            allowed[roots[new]] = sides[new]
            cheapest = np.where(allowed, self._side_cost, np.inf).min(axis=1)
            eligible = allowed[structure.component, (structure.faction < 0) * 1]
            eligible &= self._cost == cheapest[structure.component]
            fastest = fastest_nodes(structure, self._system, eligible)
            codes = allowed[structure.component[fastest]] @ [1, 2]
            found = zip(structure.component[fastest].tolist(), codes.tolist(), strict=True)
            self._chosen.update(zip(found, fastest.tolist(), strict=True))
        return np.array([self._chosen[key] for key in keys], dtype=np.int64)
