"""What a plan is worth, and what its pins cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.network.network import Network
from pinfold.numerics.arrays import Floats, Mask


@dataclass(frozen=True)
class Terms:
    counted: Mask  # the targets, or else all followers
    value: Floats  # of guaranteeing each node
    cost: Floats  # of pinning each node; infinite where that is forbidden

    @classmethod
    def of(
        cls,
        network: Network,
        targets: Sequence[str] | None = None,
        values: Mapping[str, float] | None = None,
        forbidden: Sequence[str] = (),
        costs: Mapping[str, float] | None = None,
    ) -> "Terms":
        counted = ~network.is_leader if targets is None else network.mask(targets)
        value, cost = np.ones((2, len(network)))
        for numbers, given in ((value, values or {}), (cost, costs or {})):
            numbers[network.indices(given)] = list(given.values())
        return cls(counted, value * counted, np.where(network.mask(forbidden), np.inf, cost))

    def cost_under(self, control: Control) -> Floats:
        """Of a new pin on each node; infinite at leaders, and at forbidden and pinned nodes."""
        cost = np.where(control.network.is_leader, np.inf, self.cost)
        cost[control.pinned] = np.inf
        return cost
