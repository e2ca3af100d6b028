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

from pinfold.numerics.arrays import Floats, Sparse, with_entries
from pinfold.numerics.digraphs import Condensed, condense, digraph, edges_of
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
        self._matrix = matrix
        self._magnitudes = with_entries(matrix, np.abs(matrix.data))
        self._components = components or components_of(matrix)
        self._rounding = rounding + (np.diff(matrix.indptr) + 3) * ROUNDOFF
        self._signed = bool((matrix.data < 0).any())

    def solve(self, rhs: Floats, rhs_error: Floats, scale: float) -> Estimate:
        """Refine until each error is below ``TOLERANCE * scale``, or stops falling."""
        with ThreadPoolExecutor(1) as beside:
            # With signs, the proof is a solve of its own, which a second core can do.
            if self._signed and self._matrix.nnz > WORTH_A_THREAD:
                beside.submit(copy_context().run, lambda: self._certificate)
            solution = self._substitution.solve(rhs, TOLERANCE * scale / 1e3).astype(np.longdouble)
        delay, margin = self._certificate
        sound = margin > 0
        wanted = TOLERANCE * scale / max(float(delay[sound].max(initial=1)), 1)
        largest = np.inf
        for refinement in range(REFINEMENTS + 1):
            residual = rhs + self._matrix @ solution - solution
            previous, largest = largest, np.abs(residual[sound]).max(initial=0)
            if largest <= wanted or largest > previous / 2 or refinement == REFINEMENTS:
                break
            solution += self._substitution.solve(residual, wanted)

        size = np.abs(solution)
        slack = np.abs(residual) + rhs_error
        slack += self._rounding * (np.abs(rhs) + self._magnitudes @ size + size)
        # The answer is also rounded to double precision.
        return Estimate(
            solution.astype(float), self.error(slack, 2 * wanted) + EPSILON * size.astype(float)
        )

    def prepare(self) -> None:
        """Do once what all solves share, before threads would each do it."""
        _ = self._substitution, self._certificate, self._in_doubles

    def solve_columns(self, rhs: Floats, weights: Floats, wanted: float) -> Estimate:
        """Solve for many columns, in double precision. The error is a weighted sum of theirs."""
        matrix = self._in_doubles
        solution = self._substitution.solve(rhs, wanted)
        residual = matrix @ solution
        residual += rhs
        residual -= solution
        unsolved, size, given = (
            np.einsum("ij,j->i", np.abs(each), weights) for each in (residual, solution, rhs)
        )
        rounding = self._rounding + (np.diff(matrix.indptr) + 4) * EPSILON
        slack = unsolved + rounding * (given + self._magnitudes @ size + size)
        return Estimate(solution, self.error(slack))

    def error(self, slack: Floats, negligible: float = 0) -> Floats:
        """The most that an error of `slack` in each equation can move the solution."""
        delay, margin = self._certificate
        ratio = np.where(margin > 0, slack / np.where(margin > 0, margin, 1), np.inf)
        return np.asarray(
            np.maximum(delay, 1) * self._components.upstream_max(ratio, negligible), dtype=float
        )

    @cached_property
    def _in_doubles(self) -> Sparse:
        return with_entries(self._matrix, self._matrix.data.astype(float))

    @cached_property
    def _substitution(self) -> Substitution:
        return Substitution(self._matrix, self._components)

    @cached_property
    def _certificate(self) -> tuple[Floats, Floats]:
        """t, which is about the steps that an input takes to arrive, and c. No proof if c <= 0."""
        components = self._components
        unsigned = (
            Substitution(self._magnitudes, components) if self._signed else self._substitution
        )
        delay = np.zeros(self._matrix.shape[0], dtype=np.longdouble)
        residual = np.ones_like(delay)
        for _ in range(2):
            delay = np.abs(delay + unsigned.solve(residual, 0.25))
            carried = self._magnitudes @ delay
            residual = 1 + carried - delay
            if np.abs(residual).max() <= 0.5:
                break
        return delay, delay - carried - self._rounding * (delay + carried)
