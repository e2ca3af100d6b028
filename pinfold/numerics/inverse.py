"""(I - A)^-1 as factors: an eliminated rim, and the inverse of the core.

A sparse right-hand side stays sparse on its way forward through the rounds, so it picks out a few
columns of the core's inverse. Only the way back is dense, and that is one sparse product.
Nothing here is trusted: `columns` proves how good an answer is.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from pinfold.numerics.arrays import Floats, Sparse, row_strips
from pinfold.numerics.digraphs import edges_of, transpose
from pinfold.numerics.rim import Round


class Inverse:
    """It works in an `order` of its own: the core first, then the rim from the inside out."""

    def __init__(self, rounds: Sequence[Round], core_transposed: Floats) -> None:
        """`core_transposed` is the transpose of the inverse of what the last round left."""
        self.order = np.concatenate([rounds[-1].kept, *(each.eliminated for each in rounds[::-1])])
        self._core, place = core_transposed, np.argsort(self.order).astype(np.int32)
        self._pivots = np.ones(len(place))
        self._forward: list[tuple[slice, Sparse]] = []
        self._backward: list[tuple[slice, Sparse]] = []
        for each in rounds:
            first, columns = len(each.kept), place[each.kept]
            own = slice(first, first + len(each.eliminated))
            self._pivots[own] = each.pivots
            lower, upper = (
                csr_array(
                    (-part.data, columns[part.indices], part.indptr), (len(each.pivots), len(place))
                )
                for part in (transpose(each.lower), each.upper)
            )
            self._forward.append((own, lower))
            self._backward[:0] = row_strips(upper, first)

    def solve(self, rhs: Sparse, batch: int) -> Iterator[Floats]:
        """Each row of `rhs` is a right-hand side. Yields the solutions as columns.

        They come a `batch` at a time, in one array that is filled anew for the next.
        """
        for own, lower in self._forward:
            rhs = rhs + rhs[:, own] @ lower
        core, solution = len(self._core), np.empty((0, 0))
        for first in range(0, rhs.shape[0], batch):
            part = rhs[first : first + batch]
            if solution.shape[1] != part.shape[0]:
                solution = np.empty((len(self.order), part.shape[0]))
            solution[:core] = (part[:, :core] @ self._core).T
            self._go_back(solution, transpose(part))
            yield solution

    def _go_back(self, solution: Floats, forward: Sparse) -> None:
        rows, columns = edges_of(forward)
        values = forward.data / self._pivots[rows]
        for strip, upper in self._backward:
            solution[strip] = upper @ solution
            own = slice(forward.indptr[strip.start], forward.indptr[strip.stop])
            solution[rows[own], columns[own]] += values[own]
