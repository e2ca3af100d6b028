"""Approximate solves of (I - A) x = b, in the order of A's components.

No method serves alone. Sparse LU is instant on a ring or a grid, where Krylov methods stall;
on a well-mixed component it fills in and takes minutes, where they take milliseconds. So each
large component gets the method that suits it, and each run of small ones a single LU.
Nothing here is trusted: `linear` proves how good the answer is.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, cast

import numpy as np
from scipy.sparse import csgraph, diags_array, eye_array
from scipy.sparse.linalg import LinearOperator, SuperLU, lgmres, spilu, splu

from pinfold.arrays import Floats, Sparse
from pinfold.graphs import Condensed

SMALL = 100  # nodes in a component whose LU is cheap even if it fills in
LARGEST_DENSE = 4_000  # nodes in a separator whose LU takes seconds
RESTARTS = (8, 300)  # of LGMRES: before it counts as stalled, and at its last try
RELATIVE_RESIDUAL = 1e-12  # what one Krylov solve can be asked for in double precision

# I - A is diagonally dominant, so it needs no pivoting, which would only add fill.
_NO_PIVOTING: dict[str, Any] = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}

Method = Callable[[Floats, float], Floats]


class Elimination:
    """Forward substitution over blocks, each prepared once for any number of solves."""

    def __init__(self, matrix: Sparse, components: Condensed) -> None:
        large = components.size > SMALL
        rank = np.argsort(np.lexsort((large, components.level)))
        self._order = np.argsort(rank[components.component], kind="stable")
        ordered = matrix[self._order][:, self._order]
        system = cast(Sparse, eye_array(len(self._order), format="csr") - ordered).astype(float)

        block = np.where(large, np.arange(len(large)), -1)[components.component[self._order]]
        cuts = [*np.flatnonzero(np.diff(block, prepend=-2)), len(block)]
        self._blocks: list[tuple[slice, Sparse, Method]] = []
        for start, stop in pairwise(cuts):
            rows = system[start:stop]
            square = rows[:, start:stop]
            method = _direct(square, "NATURAL") if block[start] < 0 else _Component(square).solve
            self._blocks.append((slice(start, stop), rows[:, :start], method))

    def solve(self, rhs: Floats, residual: float) -> Floats:
        """Aim for a residual of at most `residual` in each row."""
        solution = rhs[self._order].astype(float)
        for rows, feed, method in self._blocks:
            part = method(solution[rows] - feed @ solution[: rows.start], residual)
            solution[rows] = np.where(np.abs(part) < 1e150, part, 0)  # a failure stays local
        unsorted = np.empty_like(solution)
        unsorted[self._order] = solution
        return unsorted


def _direct(
    system: Sparse, ordering: Literal["NATURAL", "MMD_AT_PLUS_A"] = "MMD_AT_PLUS_A"
) -> Method:
    try:
        factors = splu(system.tocsc(), ordering, **_NO_PIVOTING)
    except RuntimeError:
        # Singular in double precision. A nearby system still solves the sound rows.
        nearby = system + 1e-14 * eye_array(system.shape[0])
        factors = splu(nearby.tocsc(), ordering, **_NO_PIVOTING)
    return lambda rhs, _residual: factors.solve(rhs)


class _Component:
    """One large, strongly connected block."""

    def __init__(self, system: Sparse) -> None:
        self._system = system
        self._direct = _direct(system) if self._width**2 <= 4 * system.nnz else None
        self._preconditioner: Any = diags_array(1 / np.maximum(system.diagonal(), 1e-14))
        self._stalled = False

    @cached_property
    def _width(self) -> int:
        """The widest layer of a breadth-first search: about the dense part that LU would make."""
        hops = csgraph.dijkstra(abs(self._system), indices=[0], unweighted=True, min_only=True)
        return int(np.bincount(hops[np.isfinite(hops)].astype(np.int64)).max())

    def solve(self, rhs: Floats, residual: float) -> Floats:
        if self._direct:
            return self._direct(rhs, residual)
        solution, unfinished = lgmres(
            self._system,
            rhs,
            rtol=RELATIVE_RESIDUAL,
            atol=residual,
            maxiter=RESTARTS[self._stalled],
            M=self._preconditioner,
        )
        if not unfinished or self._stalled:
            return solution
        self._escalate()
        solution += self.solve(rhs - self._system @ solution, residual)
        return solution

    def _escalate(self) -> None:
        self._stalled = True
        if self._width <= LARGEST_DENSE:
            self._direct = _direct(self._system)
            return
        with suppress(RuntimeError):  # a zero pivot: go on with the diagonal
            factors: SuperLU[np.float64] = spilu(
                self._system.tocsc(), drop_tol=1e-3, fill_factor=3, **_NO_PIVOTING
            )
            self._preconditioner = LinearOperator(self._system.shape, factors.solve)
