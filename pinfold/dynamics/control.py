"""Leaders and pins, laid over a network without changing it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinfold.network.network import Network
from pinfold.numerics.arrays import Floats, Ints, Mask
from pinfold.results.pins import Leader, Pin
from pinfold.results.plan import Plan


@dataclass(frozen=True)
class Control:
    """A network under leaders and pins.

    Pins come from leaders, so they join no components: the network's structure still holds,
    except that a pinned root is a root no more.
    """

    network: Network
    leaders: tuple[Leader, ...]
    pins: tuple[Pin, ...] = ()

    @property
    def bound(self) -> float | None:
        """L, the largest magnitude of a leader's state."""
        return abs(self.strongest.state) if self.leaders else None

    @cached_property
    def strongest(self) -> Leader:
        return max(self.leaders, key=lambda leader: abs(leader.state))

    @cached_property
    def pinned(self) -> Ints:
        """The node of each pin."""
        return self.network.indices([pin.node for pin in self.pins])

    @cached_property
    def pin_states(self) -> Floats:
        """The leader's state at each pin."""
        states = {leader.id: leader.state for leader in self.leaders}
        return np.array([states[pin.leader] for pin in self.pins], dtype=float)

    @cached_property
    def at_rest(self) -> Floats:
        """The state of each declared leader at its node, and 0 at the followers."""
        states = np.zeros(len(self.network))
        if declared := self.network.leaders:
            states[self.network.indices(declared)] = [leader.state for leader in self.leaders]
        return states

    @cached_property
    def unpinned_roots(self) -> Mask:
        roots = self.network.is_root.copy()
        roots[self.network.structure.component[self.pinned]] = False
        return roots

    @property
    def lasting_roots(self) -> Mask:
        """The unpinned roots that do not decay, and so keep something of their initial states."""
        return self.unpinned_roots & ~self.network.structure.decaying

    def clear_of(self, roots: Mask) -> Mask:
        """The followers that have none of these roots upstream (Corollary 2)."""
        return ~self.network.structure.downstream_of(roots) & ~self.network.is_leader

    def since(self, earlier: "Control") -> tuple[Ints, Floats]:
        """The node and the leader's state of each pin that was added to `earlier`."""
        return self.pinned[len(earlier.pins) :], self.pin_states[len(earlier.pins) :]

    def pinning(self, nodes: Iterable[str]) -> "Control":
        """Add pins from the first leader of largest magnitude."""
        return self.adding(Pin(node=node, leader=self.strongest.id) for node in nodes)

    def adding(self, pins: Iterable[Pin]) -> "Control":
        return Control(self.network, self.leaders, tuple(dict.fromkeys([*self.pins, *pins])))


def lay_over(
    network: Network,
    *,
    plan: Plan | None = None,
    pin: Sequence[str] = (),
    leader_states: Sequence[float] | None = None,
    states: Mapping[str, float] | None = None,
    needs_leader: bool = False,
) -> Control:
    """The control that checked options describe."""
    if plan:
        return Control(network, plan.leaders).adding(plan.pins)
    if network.leaders:
        ids = network.leaders
        leader_states = leader_states or [(states or {}).get(leader, 1.0) for leader in ids]
    else:
        leader_states = leader_states or ([1.0] if pin or needs_leader else [])
        ids = tuple(_free_id(network, f"leader-{k + 1}") for k in range(len(leader_states)))
    leaders = (Leader(id=id, state=state) for id, state in zip(ids, leader_states, strict=True))
    return Control(network, tuple(leaders)).pinning(pin)


def _free_id(network: Network, wanted: str) -> str:
    while not network.unknown([wanted]):
        wanted += "_"
    return wanted
