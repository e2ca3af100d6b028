"""About how many steps some nodes take to come near their limits."""

import math

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.system import System
from pinfold.numerics.arrays import Mask, submatrix
from pinfold.numerics.substitution import Substitution

SHRINK = 1000  # settled means that the distance from the limit has shrunk by this factor
WORK = 50_000_000  # entries of the matrix that watching may touch
WATCHED_STEPS = (40, 2_000)
NEVER = 10**18


def settling_steps(control: Control, system: System, nodes: Mask) -> int:
    """Watch a disturbance of these nodes and their upstream die away, or extrapolate.

    Unpinned roots that do not decay are taken to be at their limits already.
    """
    network, structure = control.network, control.network.structure
    above = structure.components_above(nodes)
    moving = np.flatnonzero(
        (above & ~control.lasting_roots)[structure.component] & ~network.is_leader
    )
    if not moving.size:
        return 0
    matrix = submatrix(system.matrix, moving).astype(float)
    # Along the factions, where the slowest mode lies; at random, so as to be blind to no mode.
    gap = np.where(structure.pattern[moving] < 0, -1, 1) * np.random.default_rng(0).uniform(
        0.8, 1, len(moving)
    )
    steps, norms = int(np.clip(WORK // matrix.nnz, *WATCHED_STEPS)), []
    for step in range(1, steps + 1):
        gap = matrix @ gap
        distance = np.abs(gap).max()
        if distance <= 1 / SHRINK:
            return step
        norms.append(math.log(gap @ gap) / 2)

    # Only a steady rate can be extrapolated. A falling one is the start's noise dying away.
    window = steps // 4
    earlier, rate = -np.diff(norms[-1 - 2 * window :: window]) / window
    steady = 0 < earlier < 1.1 * rate
    extrapolated = steps + math.log(distance * SHRINK) / rate if steady else math.inf
    # Without signs it would be slowest of all, with the longest delay of an input as about its
    # time constant.
    unsigned = abs(matrix)
    delay = Substitution(unsigned, structure.among(moving)).solve(np.ones(len(moving)), 0.1)
    slowest = delay.max() * math.log(SHRINK) if delay.min() > 0.5 else math.inf
    return int(float(f"{min(max(min(extrapolated, slowest), steps), NEVER):.2g}"))
