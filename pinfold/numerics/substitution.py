"""Approximate solves of (I - A) x = b, in the order of A's components.

No method serves alone. Sparse LU is instant on a ring or a grid, where Krylov methods stall;
on a well-mixed component it fills in and takes minutes, where they take milliseconds. So each
large component gets the method that suits it, and each run of small ones a single LU.
Nothing here is trusted: `fixed_point` proves how good the answer is.
"""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, Literal, cast

import numpy as np
from scipy.sparse import csgraph, diags_array, eye_array
from scipy.sparse.linalg import splu

from pinfold.numerics.arrays import Floats, Sparse, sparse, submatrix, with_entries
from pinfold.numerics.digraphs import Condensed, edges_of
from pinfold.numerics.krylov import bicgstab

SMALL = 100  # nodes in a component whose LU is cheap even if it fills in
QUICK_DENSE, LARGEST_DENSE = 800, 4_000  # nodes in a separator whose LU takes a second, a minute
PATIENCE = (60, 600)  # steps for a tenfold gain: with the diagonal, and with the tree
KRYLOV_WORK, LU_WORK = 80, 5  # what a solve costs, in products with the matrix
RELATIVE_RESIDUAL = 1e-13  # what one Krylov solve can be asked for in double precision
NUDGE = 1e-14  # on the diagonal of a system that is singular in that precision

# I - A is diagonally dominant, so it needs no pivoting, which would only add fill.
# SuperLU's other defaults suit denser factors than these.
_LU: dict[str, Any] = {
    "diag_pivot_thresh": 0.0,
    "relax": 1,
    "panel_size": 4,
    "options": {"SymmetricMode": True},
}

Method = Callable[[Floats, float], Floats]


class Substitution:
    """Forward substitution over blocks, each prepared once for any number of solves."""

    def __init__(self, matrix: Sparse, components: Condensed) -> None:
        large = components.size > SMALL
        rank = np.argsort(np.lexsort((large, components.level)))
        self._order = np.argsort(rank[components.component], kind="stable")
        ordered = submatrix(with_entries(matrix, matrix.data.astype(float)), self._order)

        block = np.where(large, np.arange(len(large)), -1)[components.component[self._order]]
        cuts = [*np.flatnonzero(np.diff(block, prepend=-2)), len(block)]
        self._blocks: list[tuple[slice, Sparse, Method]] = []
        self.work = 0  # for one column, by estimate, in multiplications of a sparse product
        for start, stop in pairwise(cuts):
            own = slice(start, stop)
            square, feed = ordered[own, own] if cuts[2:] else ordered, ordered[own, :start]
            system = cast(Sparse, eye_array(stop - start, format="csr") - square)
            component = _Component(system) if block[start] >= 0 else None
            method = component.solve if component else _direct(system, "NATURAL")
            iterated = component is not None and component.iterates
            self.work += feed.nnz + system.nnz * (KRYLOV_WORK if iterated else LU_WORK)
            self._blocks.append((own, feed, method))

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
    if (lost := system.diagonal() == 0).any():  # SuperLU would not raise on these, but crash
        system = cast(Sparse, system + diags_array(NUDGE * lost))
    try:
        factors = splu(system.tocsc(), ordering, **_LU)
    except RuntimeError:
        # Singular in double precision. A nearby system still solves the sound rows.
        nearby = system + NUDGE * eye_array(system.shape[0])
        factors = splu(nearby.tocsc(), ordering, **_LU)
    return lambda rhs, _residual: factors.solve(rhs)


class _Component:
    """One large, strongly connected block. It moves to a sturdier method when one stalls."""

    def __init__(self, system: Sparse) -> None:
        self._system = system
        self._order, self._parent = csgraph.breadth_first_order(system, 0)
        # In search order, less than two layers lie between a node and its parent. The widest
        # layer is about the dense part that LU would make.
        place = np.empty(system.shape[0], dtype=np.int64)
        place[self._order] = np.arange(len(self._order))
        width = int((place[self._order] - place[np.maximum(self._parent, 0)][self._order]).max())
        ladder = [self._by_diagonal, self._by_tree, self._by_lu]
        if width**2 <= 4 * system.nnz:
            del ladder[:2]
        elif width <= QUICK_DENSE:
            del ladder[1]
        elif width > LARGEST_DENSE:
            del ladder[2]
        self._ladder, self._rung, self.iterates = ladder, 0, len(ladder) > 1
        # Python 3.11 locks a `cached_property` for all instances, so two LUs would take turns.
        self._lu = cache(lambda: _direct(system))

    def solve(self, rhs: Floats, residual: float) -> Floats:
        wanted = np.maximum(RELATIVE_RESIDUAL * np.linalg.norm(rhs, axis=0), residual) + 1e-300
        for rung in range(self._rung, len(self._ladder)):
            self._rung = rung
            with np.errstate(all="ignore"):
                solution, converged = self._ladder[rung](rhs, wanted)
            if converged:
                break
        return solution

    def _by_diagonal(self, rhs: Floats, wanted: Floats) -> tuple[Floats, bool]:
        scaled, scale = self._scaled
        solution, converged = bicgstab(scaled.dot, rhs, wanted, PATIENCE[0])
        return np.multiply(solution, scale, out=solution), converged

    def _by_tree(self, rhs: Floats, wanted: Floats) -> tuple[Floats, bool]:
        """For a block that is wide and slow, as a dense core with a long tail is."""
        solution, converged = bicgstab(
            lambda columns: self._system @ self._along_tree(columns), rhs, wanted, PATIENCE[1]
        )
        return self._along_tree(solution), converged

    def _by_lu(self, rhs: Floats, _wanted: Floats) -> tuple[Floats, bool]:
        return self._lu()(rhs, 0), True

    def _along_tree(self, columns: Floats) -> Floats:
        leaves_first, solved = self._order[::-1], np.zeros_like(columns)
        solved[leaves_first] = self._tree(columns[leaves_first], 0)
        return solved

    @cached_property
    def _scaled(self) -> tuple[Sparse, Floats]:
        scale = 1 / np.maximum(self._system.diagonal(), 1e-14)
        entries = self._system.data * scale[self._system.indices]
        return with_entries(self._system, entries), scale[:, None]

    @cached_property
    def _tree(self) -> Method:
        """The diagonal and the edges of the search tree. From the leaves up, LU makes no fill."""
        (rows, columns), parent = edges_of(self._system), self._parent
        kept = (rows == columns) | (parent[rows] == columns) | (parent[columns] == rows)
        tree = sparse(self._system.data[kept], rows[kept], columns[kept], self._system.shape)
        return _direct(submatrix(tree, self._order[::-1]), "NATURAL")
