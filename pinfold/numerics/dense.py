"""The inverse of a dense, diagonally dominant matrix, and what it takes to make one."""

import time
from collections.abc import Callable

import numpy as np

from pinfold.numerics.arrays import Floats

PANEL = 512  # rows that are eliminated together
SLAB = 1024  # rows that are updated together
TRIALS = 5


def invert(matrix: Floats, go_on: Callable[[float], bool]) -> bool:
    """In place, by blocked Gauss-Jordan. It stops, and returns False, unless `go_on(share done)`.

    Nearly all of this is matrix products, so it takes half the time of LAPACK's inverse. It also
    needs no second copy, and a job that is cancelled need not wait for its end.
    """
    order = len(matrix)
    scratch = np.empty((min(SLAB, order), order))
    for first in range(0, order, PANEL):
        if not go_on(first / order):
            return False
        panel = slice(first, min(first + PANEL, order))
        pivot, multipliers = np.linalg.inv(matrix[panel, panel]), matrix[:, panel].copy()
        matrix[:, panel] = 0
        matrix[panel] = pivot @ matrix[panel]
        matrix[panel, panel] = pivot
        for start, stop in ((0, first), (panel.stop, order)):
            for top in range(start, stop, SLAB):
                rows = slice(top, min(top + SLAB, stop))
                update = scratch[: rows.stop - top]
                matrix[rows] -= np.matmul(multipliers[rows], matrix[panel], out=update)
    return True


def seconds_to_invert(order: int) -> float:
    """From the quickest of a few trial products, as the first ones also wake BLAS's threads."""
    size, times = min(order // 4 + 1, SLAB), []
    square, product = np.ones((2, size, size))
    for _ in range(TRIALS):
        began = time.perf_counter()
        np.matmul(square, square, out=product)
        times.append(time.perf_counter() - began)
    return min(times) * (order / size) ** 3
