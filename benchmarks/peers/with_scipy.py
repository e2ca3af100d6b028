"""The steady state under one pin, by one of SciPy's solvers. It gives no error bound."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from pinfold import Network
from pinfold.numerics.arrays import Floats

SOLVERS: dict[str, Callable[[Any, Floats], Floats]] = {
    "sparse LU": lambda system, rhs: linalg.splu(system.tocsc()).solve(rhs),
    "LGMRES": lambda system, rhs: linalg.lgmres(system, rhs, rtol=1e-12, maxiter=200)[0],
}


def scaled_matrix(network: Network, pin: int) -> tuple[Any, Floats]:
    """A under the uniform weighting, and the pin's input."""
    n = len(network)
    signs = sparse.csr_array((np.sign(network.weights), (network.targets, network.sources)), (n, n))
    signs = signs + sparse.diags_array((signs.diagonal() == 0).astype(float))
    pinned = np.arange(n) == pin
    total = abs(signs).sum(axis=1) + pinned
    return sparse.diags_array(1 / total) @ signs, pinned / total


def steady_state(network: Network, pin: int, roots_at: Floats, solver: str) -> Floats:
    """Theorem 2 alone: the limits of the unpinned roots are handed to it."""
    matrix, drive = scaled_matrix(network, pin)
    _, component = csgraph.connected_components(matrix, connection="strong")
    tails, heads = component[network.sources], component[network.targets]
    free = np.isin(component, np.append(heads[tails != heads], component[pin]))
    state, rows = np.where(free, 0, roots_at), matrix[free]
    system = sparse.eye_array(free.sum()) - rows[:, free]
    state[free] = SOLVERS[solver](system, rows @ state + drive[free])
    return state
