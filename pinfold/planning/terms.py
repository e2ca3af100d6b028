"""What a plan is worth, and what its pins cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pinfold.arrays import Floats, Mask
from pinfold.control import Control
from pinfold.network import Network

ROUNDING = 1e-12  # of a sum, relatively; 0.1 + 0.2 fits a budget of 0.3
# The solver cannot tell closer sums apart.
FINEST_OF_LEAST, FINEST_OF_TOTAL = 1e-5, 1e-9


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
class Candidate:
    """Pins, with what they were found to guarantee when counted afresh."""

    control: Control
    guaranteed: Mask
    value: float
    cost: float
    bound: float  # no plan within the budget that was searched is worth more

    @property
    def merit(self) -> tuple[float, float]:
        return self.value, -self.cost


@dataclass(frozen=True)
class Grain:
    """Sums of some amounts that are within half of `size` count as equal."""

    size: float
    exact: bool  # is every sum a multiple of it? If not, it is a tolerance.

    @classmethod
    def of(cls, amounts: Floats) -> "Grain":
        amounts = amounts[np.isfinite(amounts) & (amounts > 0)]
        if not amounts.size:
            return cls(1.0, exact=True)
        finest, distinct = float(amounts.sum()) * FINEST_OF_TOTAL, np.unique(amounts)
        for digits in range(7):
            scaled = distinct * 10**digits
            if scaled.max() < 2**53 and np.allclose(scaled, np.rint(scaled), rtol=1e-14, atol=0):
                divisor = float(np.gcd.reduce(np.rint(scaled).astype(np.int64)) / 10**digits)
                if divisor >= finest:
                    return cls(divisor, exact=True)
        return cls(max(float(distinct[0]) * FINEST_OF_LEAST, finest), exact=False)

    def floor(self, bound: float) -> float:
        """The largest sum that a solver's bound allows."""
        return float(np.floor(bound / self.size + 1e-3) * self.size) if self.exact else bound

    def threshold(self, least: float) -> float:
        """What to compare a sum with, so that its rounding cannot make it miss `least`."""
        least *= 1 - ROUNDING
        return float(np.ceil(least / self.size) - 0.5) * self.size if self.exact else least

    def reaches(self, value: float, bound: float) -> bool:
        return value > self.floor(bound) - self.size / 2


def tidy(number: float) -> int | float:
    """Without the crumbs of summing floats, and as an int if it is whole."""
    number = float(f"{number:.14g}") if number % 1 else float(number)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
