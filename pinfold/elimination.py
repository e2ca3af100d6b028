"""Approximate solves of (I - A) x = b, in the order of A's components.

No method serves alone. Sparse LU is instant on a ring or a grid, where Krylov methods stall;
on a well-mixed component it fills in and takes minutes, where they take milliseconds. So each
large component gets the method that suits it, and each run of small ones a single LU.
Nothing here is trusted: `linear` proves how good the answer is.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any, Literal, cast

import numpy as np
from scipy.sparse import eye_array
from scipy.sparse.linalg import LinearOperator, lgmres, spilu, splu

from pinfold.arrays import Floats, Sparse, submatrix, with_entries
from pinfold.graphs import Condensed, widest_layer
from pinfold.krylov import bicgstab

SMALL = 100  # nodes in a component whose LU is cheap even if it fills in
LARGEST_DENSE = 4_000  # nodes in a separator whose LU takes seconds
RESTARTS = 200  # of LGMRES, the last resort
RELATIVE_RESIDUAL = 1e-13  # what one Krylov solve can be asked for in double precision

# I - A is diagonally dominant, so it needs no pivoting, which would only add fill.
_NO_PIVOTING: dict[str, Any] = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
_LU: dict[str, Any] = _NO_PIVOTING | {
    "relax": 1,
    "panel_size": 4,
}  # SuperLU's defaults suit denser factors

Method = Callable[[Floats, float], Floats]


class Elimination:
    """Forward substitution over blocks, each prepared once for any number of solves."""

    def __init__(self, matrix: Sparse, components: Condensed) -> None:
        large = components.size > SMALL
        rank = np.argsort(np.lexsort((large, components.level)))
        self._order = np.argsort(rank[components.component], kind="stable")
        ordered = submatrix(with_entries(matrix, matrix.data.astype(float)), self._order)

        block = np.where(large, np.arange(len(large)), -1)[components.component[self._order]]
        cuts = [*np.flatnonzero(np.diff(block, prepend=-2)), len(block)]
        self._blocks: list[tuple[slice, Sparse, Method]] = []
        for start, stop in pairwise(cuts):
            rows = ordered[start:stop] if cuts[2:] else ordered
            square = rows[:, start:stop] if cuts[2:] else ordered
            system = cast(Sparse, eye_array(stop - start, format="csr") - square)
            method = _direct(system, "NATURAL") if block[start] < 0 else _Component(system).solve
            self._blocks.append((slice(start, stop), rows[:, :start], method))

    def solve(self, rhs: Floats, residual: float) -> Floats:
        """Aim for a residual of at most `residual` in each row, for one column or for many."""
        solution = rhs.reshape(len(rhs), -1)[self._order].astype(float, copy=False)
        for rows, feed, method in self._blocks:
            part = solution[rows] + feed @ solution[: rows.start]
            if part.any():
                part = method(part, residual)
                part[~(np.abs(part) < 1e150)] = 0  # a failure stays local
            solution[rows] = part
        unsorted = np.empty_like(solution)
        unsorted[self._order] = solution
        return unsorted.reshape(rhs.shape)


def _direct(
    system: Sparse, ordering: Literal["NATURAL", "MMD_AT_PLUS_A"] = "MMD_AT_PLUS_A"
) -> Method:
    try:
        factors = splu(system.tocsc(), ordering, **_LU)
    except RuntimeError:
        # Singular in double precision. A nearby system still solves the sound rows.
        nearby = system + 1e-14 * eye_array(system.shape[0])
        factors = splu(nearby.tocsc(), ordering, **_LU)
    return lambda rhs, _residual: factors.solve(rhs)


class _Component:
    """One large, strongly connected block. It moves to a sturdier method when one stalls."""

    def __init__(self, system: Sparse) -> None:
        self._system = system
        # The widest layer of a breadth-first search is about the dense part that LU would make.
        self._width = widest_layer(system)
        self._scale = 1 / np.maximum(system.diagonal(), 1e-14)[:, None]
        self._scaled = with_entries(system, system.data * self._scale[system.indices, 0])
        self._sturdy = _direct(system) if self._width**2 <= 4 * system.nnz else None

    def solve(self, rhs: Floats, residual: float) -> Floats:
        if not self._sturdy:
            wanted = np.maximum(RELATIVE_RESIDUAL * np.linalg.norm(rhs, axis=0), residual)
            with np.errstate(all="ignore"):
                solution, converged = bicgstab(self._scaled, rhs, wanted + np.finfo(float).tiny)
            if converged:
                return np.multiply(solution, self._scale, out=solution)
            wide = self._width > LARGEST_DENSE
            self._sturdy = _preconditioned(self._system) if wide else _direct(self._system)
        return self._sturdy(rhs, residual)


def _preconditioned(system: Sparse) -> Method:
    """For a block that is both slow and wide: LGMRES over an incomplete LU."""
    inverse = None
    with suppress(RuntimeError):  # a zero pivot: go on without
        factors = spilu(system.tocsc(), 1e-3, 3, permc_spec="MMD_AT_PLUS_A", **_NO_PIVOTING)
        inverse = LinearOperator(system.shape, factors.solve, dtype=float)

    def solve(rhs: Floats, residual: float) -> Floats:
        limits: dict[str, Any] = {"rtol": RELATIVE_RESIDUAL, "atol": residual}
        solved = (lgmres(system, b, maxiter=RESTARTS, M=inverse, **limits)[0] for b in rhs.T)
        return np.column_stack(list(solved))

    return solve
