"""Gaussian elimination of a matrix's thin rim, which leaves a small, dense core.

Each round takes vertices of low degree that share no edge, and removes them all with one sparse
product. I - A is diagonally dominant, and so is each Schur complement: there is no pivoting.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.sparse import diags_array, eye_array

from pinfold.numerics.arrays import Floats, Ints, Mask, Sparse
from pinfold.numerics.digraphs import edges_of, in_degree

DENSE = 0.04  # the share of entries from which another round costs more than it saves
TAKEN = 0.25  # the share of the vertices, those that would cause least fill, that a round tries


@dataclass(frozen=True)
class Round:
    """One step of M = L D U: the multipliers between the vertices that go and those that stay."""

    eliminated: Ints  # both as vertices of the whole matrix
    kept: Ints
    pivots: Floats
    lower: Sparse  # kept by eliminated
    upper: Sparse  # eliminated by kept


def rounds_of(matrix: Sparse) -> Iterator[tuple[Round, Sparse]]:
    """The rounds for I - `matrix`, each with the Schur complement that it leaves."""
    rest = cast(Sparse, eye_array(matrix.shape[0], format="csr") - matrix)
    kept, rng = np.arange(matrix.shape[0]), np.random.default_rng(0)
    while len(kept) == matrix.shape[0] or rest.nnz < DENSE * len(kept) ** 2:
        chosen = _cheap_and_apart(rest, rng)
        out, stay = np.flatnonzero(chosen), np.flatnonzero(~chosen)
        pivots, below = rest.diagonal()[out], rest[stay]
        scale, feeding = diags_array(1 / pivots), below[:, out]
        upper = (scale @ rest[out][:, stay]).tocsr()
        rest = (below[:, stay] - feeding @ upper).tocsr()
        eliminated, kept = kept[out], kept[stay]
        yield Round(eliminated, kept, pivots, (feeding @ scale).tocsr(), upper), rest


def _cheap_and_apart(matrix: Sparse, rng: np.random.Generator) -> Mask:
    """Of two neighbours, the one that would cause more fill waits. Chance breaks the ties."""
    fill = (np.diff(matrix.indptr) - 1) * (in_degree(matrix) - 1)
    rank = fill + rng.random(len(fill))
    chosen: Mask = (rank <= np.quantile(rank, TAKEN)) | (fill <= 1)
    vertices = np.flatnonzero(chosen)
    rows, columns = edges_of(matrix[vertices])
    rows = vertices[rows]
    joined = chosen[columns] & (rows != columns)
    rows, columns = rows[joined], columns[joined]
    chosen[np.where(rank[rows] > rank[columns], rows, columns)] = False
    return chosen
