"""Sums of values and of costs: which ones count as equal, and how they are shown."""

from dataclasses import dataclass

import numpy as np

from pinfold.numerics.arrays import Floats
from pinfold.results.text import rounded_up

ROUNDING = 1e-12  # of a sum, relatively; 0.1 + 0.2 fits a budget of 0.3
AFFORDABLE = 1 + ROUNDING / 2
# The solver cannot tell closer sums apart.
FINEST_OF_LEAST, FINEST_OF_TOTAL = 1e-5, 1e-9


@dataclass(frozen=True)
class Resolution:
    """How finely sums of some amounts differ. Those within half of `size` count as equal."""

    size: float
    exact: bool  # is every sum a multiple of it? If not, it is a tolerance.
    hides_some: bool = False  # is it above the least amount?

    @classmethod
    def of(cls, amounts: Floats) -> "Resolution":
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
        least = float(distinct[0])
        return cls(max(least * FINEST_OF_LEAST, finest), exact=False, hides_some=finest > least)

    def floor(self, bound: float) -> float:
        """The largest sum that a solver's bound allows."""
        return float(np.floor(bound / self.size + 1e-3) * self.size) if self.exact else bound

    def above(self, amount: float) -> float:
        """The least sum that exceeds this one."""
        return max(self.floor(amount) + self.size, 0)

    def notes(self, amounts: str) -> list[str]:
        if not self.hides_some:
            return []
        return [
            f"the {amounts} span more than nine digits, so what is said of other plans holds only "
            f"to within {rounded_up(self.size, 2)}"
        ]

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
