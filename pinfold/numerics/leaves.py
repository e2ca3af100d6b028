"""Leave out the rows that only repeat another. In a social network, they are a third of all."""

from dataclasses import replace

import numpy as np

from pinfold.numerics.arrays import Floats, Mask, Sparse, sparse
from pinfold.numerics.columns import Columns, ColumnSolver, Thinning
from pinfold.numerics.digraphs import edges_of, in_degree
from pinfold.numerics.fixed_point import EPSILON, FixedPoint

HEAVIEST_LOOP = 0.75  # beyond it, 1 - loop would magnify the loop's rounding


class Pruned:
    """An equation without its leaves.

    A leaf is a row that reads one other, that no other reads, and whose b is always 0. Its x is a
    fixed multiple of that other's, so it needs no solve and no residual. The magnitudes in a row
    of A sum to at most 1, so that multiple is within [-1, 1].
    """

    def __init__(self, equation: FixedPoint, fed: Mask) -> None:
        """`fed` are the rows whose b may be other than 0."""
        matrix, loops = equation.matrix, equation.matrix.diagonal()
        leaf = (np.diff(matrix.indptr) == 2) & (in_degree(matrix) == 1) & ~fed
        leaf &= (loops != 0) & (loops <= HEAVIEST_LOOP)
        leaves, self._rest = np.flatnonzero(leaf), np.flatnonzero(~leaf)
        self.equation = equation.among(self._rest) if leaves.size else equation

        reads = matrix[leaves][:, self._rest]
        rows, parents = edges_of(reads)
        multiples = (reads.data / (1 - loops[leaves[rows]])).astype(float)
        self._spread = sparse(  # row by row that is left
            np.append(np.ones(len(self._rest)), multiples),
            np.append(self._rest, leaves[rows]),
            np.append(np.arange(len(self._rest)), parents),
            (len(leaf), len(self._rest)),
        )
        self._rounding = leaf * (5 * equation.entry_rounding + 4 * EPSILON)

    def solve(
        self, solver: ColumnSolver, rhs: Sparse, residual: float, thinning: Thinning
    ) -> Columns:
        """As `solver.solve`, where that is a solver of the pruned `equation`."""
        room = thinning.room * len(self._rest) / rhs.shape[1]
        solved = solver.solve(rhs[:, self._rest], residual, replace(thinning, room=room))
        total = abs(self._spread) @ solved.total
        error = self._at_most(solved.error) + self._rounding * total
        return Columns(self._spread @ solved.kept, total, error, self._at_most(solved.cutoff))

    def error(self, slack: Floats) -> Floats:
        """As `FixedPoint.error`, for a slack that is 0 at the leaves, and for any signs of A."""
        return np.asarray(self._spread.astype(bool) @ self.equation.error(slack[self._rest]))

    def _at_most(self, sizes: Floats) -> Floats:
        return np.asarray((abs(self._spread) @ sizes) * (1 + self._rounding))
