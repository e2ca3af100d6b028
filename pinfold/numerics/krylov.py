"""BiCGSTAB on many right-hand sides at once.

SciPy's takes one at a time, which wastes the sparse product, and it breaks down on the nearly
empty right-hand side of a single pin, because it uses that as its shadow vector.
"""

import math
from collections.abc import Callable

import numpy as np

from pinfold.numerics.arrays import Floats
from pinfold.support import progress


def bicgstab(
    product: Callable[[Floats], Floats], rhs: Floats, wanted: Floats, patience: int
) -> tuple[Floats, bool]:
    """Solve until each column's residual has at most the `wanted` norm.

    It gives up, and returns False, after `patience` steps without a tenfold gain.
    """
    shadow = np.random.default_rng(0).uniform(0.5, 1.5, len(rhs))
    solution, residual, direction = np.zeros_like(rhs), rhs.copy(), rhs.copy()
    scratch = np.empty_like(rhs)
    rho, first, mark, waited = _along(shadow, residual), 1.0, np.inf, 0
    while True:
        excess = np.sqrt(_dots(residual, residual)) / wanted
        live, worst = excess > 1, excess.max()
        mark, waited = (worst, 0) if worst < mark / 10 else (mark, waited + 1)
        if not live.any() or not np.isfinite(worst) or waited > patience:
            return solution, bool(worst <= 1)
        first = max(first, worst)
        progress.report("solving", 1 - math.log(worst) / math.log(first))

        image = product(direction)
        alpha = _ratio(rho, _along(shadow, image)) * live
        solution += np.multiply(direction, alpha, out=scratch)
        residual -= np.multiply(image, alpha, out=scratch)
        turned = product(residual)
        omega = _ratio(_dots(turned, residual), _dots(turned, turned)) * live
        solution += np.multiply(residual, omega, out=scratch)
        residual -= np.multiply(turned, omega, out=turned)
        previous, rho = rho, _along(shadow, residual)
        direction -= np.multiply(image, omega, out=image)
        direction *= _ratio(rho * alpha, previous * omega)
        direction += residual


# By einsum, not BLAS, whose threads would compete with ours.
def _dots(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", left, right))


def _along(vector: Floats, columns: Floats) -> Floats:
    return np.asarray(np.einsum("i,ij->j", vector, columns))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0))
