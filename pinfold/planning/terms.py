"""What a plan is worth, and what its pins cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinfold.arrays import Floats, Mask
from pinfold.control import Control
from pinfold.network import Network

FINEST_GRAIN = 1e-5  # relative; the solver cannot tell closer costs or values apart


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


@dataclass(frozen=True)
class Outcome:
    """Pins, with what they were found to guarantee when counted afresh."""

    control: Control
    guaranteed: Mask
    value: float
    cost: float
    bound: float  # no plan within the budget that was searched is worth more

    @property
    def merit(self) -> tuple[float, float]:
        return self.value, -self.cost


def grain(numbers: Floats) -> float:
    """The least by which two sums of these numbers differ, or can be told to differ."""
    numbers = np.unique(numbers[np.isfinite(numbers) & (numbers > 0)])
    if not numbers.size:
        return 1.0
    for digits in range(7):
        scaled = numbers * 10**digits
        if scaled.max() < 2**53 and np.allclose(scaled, np.rint(scaled), rtol=1e-12, atol=0):
            return float(np.gcd.reduce(np.rint(scaled).astype(np.int64)) / 10**digits)
    return float(numbers.min() * FINEST_GRAIN)


def rounded_down(bound: float, step: float) -> float:
    """A solver's bound on a sum, as the multiple of the sum's `grain` that it proves."""
    return float(np.floor(bound / step + 1e-3) * step)


def tidy(number: float) -> int | float:
    """Without the crumbs of summing floats, and as an int if it is whole."""
    number = float(f"{number:.12g}")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
