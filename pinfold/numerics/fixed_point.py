"""Solve x = A x + b, with a proven bound on the error of each entry.

A small step or a small residual is not convergence: a slow network turns a residual of 1e-9 into
an error of 1. The proof is a vector t > 0 with (I - |A|) t >= c > 0, which is checked by one
product. It shows that (I - |A|) has a non-negative inverse that dominates that of (I - A), so a
residual r leaves an error of at most t * max(|r| / c). The maximum is taken over the rows
upstream of each entry, so a part that cannot be solved puts no other part in doubt.
"""

from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pinfold.numerics.arrays import Floats, Ints, Sparse, submatrix, with_entries
from pinfold.numerics.digraphs import Condensed, condense, digraph, edges_of, reachable
from pinfold.numerics.substitution import Substitution

# 5e-20 on x86. Where long doubles are plain doubles the bounds widen, and still hold.
ROUNDOFF = float(np.finfo(np.longdouble).eps) / 2
EPSILON = float(np.finfo(float).eps)
TOLERANCE = 1e-10
REFINEMENTS = 5
WORTH_A_THREAD = 50_000  # entries


@dataclass(frozen=True)
class Estimate:
    """Values, each within its `error` of the truth."""

    value: Floats
    error: Floats


def components_of(matrix: Sparse) -> Condensed:
    """The components of the graph in which column u influences row v."""
    listeners, speakers = edges_of(matrix)
    return condense(digraph(matrix.shape[0], speakers, listeners))


class FixedPoint:
    """The equation x = A x + b for one A, whose entries have a relative error of `rounding`."""

    def __init__(
        self, matrix: Sparse, rounding: float, components: Condensed | None = None
    ) -> None:
        self.matrix = matrix
        self._magnitudes = with_entries(matrix, np.abs(matrix.data))
        self._components = components or components_of(matrix)
        self.entry_rounding = rounding
        self._rounding = rounding + (np.diff(matrix.indptr) + 3) * ROUNDOFF
        self._signed = bool((matrix.data < 0).any())

    def solve(self, rhs: Floats, rhs_error: Floats, scale: float) -> Estimate:
        """Refine until each error is below ``TOLERANCE * scale``, or stops falling."""
        with ThreadPoolExecutor(1) as beside:
            # With signs, the proof is a solve of its own, which a second core can do.
            if self._signed and self.matrix.nnz > WORTH_A_THREAD:
                beside.submit(copy_context().run, lambda: self._certificate)
            solution = self.substitution.solve(rhs, TOLERANCE * scale / 1e3).astype(np.longdouble)
        delay, margin = self._certificate
        sound = margin > 0
        wanted = TOLERANCE * scale / max(float(delay[sound].max(initial=1)), 1)
        largest = np.inf
        for refinement in range(REFINEMENTS + 1):
            residual = rhs + self.matrix @ solution - solution
            previous, largest = largest, np.abs(residual[sound]).max(initial=0)
            if largest <= wanted or largest > previous / 2 or refinement == REFINEMENTS:
                break
            solution += self.substitution.solve(residual, wanted)

        size = np.abs(solution)
        slack = np.abs(residual) + rhs_error + self.rounding_of(np.abs(rhs), size)
        # The answer is also rounded to double precision.
        return Estimate(
            solution.astype(float), self.error(slack, 2 * wanted) + EPSILON * size.astype(float)
        )

    def prepare(self) -> None:
        """Do once what all solves share, before threads would each do it."""
        _ = self.substitution, self._certificate

    def reached_from(self, rows: Ints) -> Ints:
        """The rows whose x can be other than 0, if b is 0 outside these."""
        component = self._components.component
        return np.flatnonzero(reachable(self._components.feeds, component[rows])[component])

    def among(self, rows: Ints) -> "FixedPoint":
        """The equation of these rows alone, which must make up whole components."""
        matrix = submatrix(self.matrix, rows)
        return FixedPoint(matrix, self.entry_rounding, self._components.among(rows))

    @property
    def longest_delay(self) -> float:
        """About the most steps that an input takes to arrive. Infinite where there is no proof."""
        delay, margin = self._certificate
        return float(delay.max(initial=0)) if (margin > 0).all() else np.inf

    def rounding_of(self, rhs_size: Floats, size: Floats, roundoff: float = 0) -> Floats:
        """The most by which a residual can be off, given the magnitudes of b and x.

        `roundoff` is that of its arithmetic, if that was not in extended precision.
        """
        rounding = self._rounding + (np.diff(self.matrix.indptr) + 4) * roundoff
        return np.asarray(rounding * (rhs_size + self._magnitudes @ size + size))

    def error(self, slack: Floats, negligible: float = 0) -> Floats:
        """The most that an error of `slack` in each equation can move the solution."""
        delay, margin = self._certificate
        proven = (margin > 0) & ~np.isnan(slack)
        ratio = np.where(proven, slack / np.where(proven, margin, 1), np.inf)
        return np.asarray(
            np.maximum(delay, 1) * self._components.upstream_max(ratio, negligible), dtype=float
        )

    @cached_property
    def substitution(self) -> Substitution:
        return Substitution(self.matrix, self._components)

    @cached_property
    def _certificate(self) -> tuple[Floats, Floats]:
        """t, which is about the steps that an input takes to arrive, and c. No proof if c <= 0."""
        components = self._components
        unsigned = Substitution(self._magnitudes, components) if self._signed else self.substitution
        delay = np.zeros(self.matrix.shape[0], dtype=np.longdouble)
        residual = np.ones_like(delay)
        for _ in range(2):
            delay = np.abs(delay + unsigned.solve(residual, 0.25))
            carried = self._magnitudes @ delay
            residual = 1 + carried - delay
            if np.abs(residual).max() <= 0.5:
                break
        return delay, delay - carried - self._rounding * (delay + carried)
