"""Theorem 2 for one root at a time: the equations of the nodes below the lasting roots."""

from functools import cached_property

import numpy as np

from pinfold.dynamics.control import Control
from pinfold.dynamics.gains.inputs import Inputs, distinct_inputs
from pinfold.dynamics.system import System
from pinfold.numerics.arrays import Floats, sparse
from pinfold.numerics.columns import BATCH, ColumnSolver
from pinfold.numerics.fixed_point import EPSILON, FixedPoint
from pinfold.numerics.methods import Method, method_for
from pinfold.support.deadline import Deadline

FEW_GAINS = 8_000_000  # so many can all be kept, and solved to the finer residual
FINE_RESIDUAL, COARSE_RESIDUAL = 1e-13, 1e-11


class Driven:
    """The nodes that the lasting roots drive. It depends on the network and the pins alone."""

    def __init__(self, control: Control, system: System) -> None:
        network, structure = control.network, control.network.structure
        roots = control.lasting_roots
        self.control, self.rounding = control, system.rounding
        self.nodes = np.flatnonzero(structure.downstream_of(roots) & ~roots[structure.component])
        self.components = structure.among(self.nodes)

        members = np.flatnonzero(roots[structure.component])
        self.patterns = sparse(  # node by component: each root's gains on its own nodes
            structure.pattern[members].astype(float),
            members,
            structure.component[members],
            (len(network), len(roots)),
        )
        rows = system.matrix[self.nodes]
        self.matrix = rows[:, self.nodes]
        self.feed = (rows @ self.patterns).astype(float)  # driven node by component
        self.feed.data[structure.oscillating[self.feed.indices]] *= -1  # a swing is through -A
        self.unsigned_feed = (abs(rows) @ abs(self.patterns)).astype(float)
        self.feed_rounding = system.rounding + (np.diff(rows.indptr) + 2) * EPSILON
        self._methods: dict[bool, Method] = {}

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def inputs(self) -> Inputs:
        return distinct_inputs(self.feed, self.control.network.structure.oscillating)

    @property
    def has_few_gains(self) -> bool:
        return len(self) * self.inputs.scales.nnz <= FEW_GAINS

    @cached_property
    def _mean(self) -> FixedPoint:
        return FixedPoint(self.matrix, self.rounding, self.components)

    def choose_method(self, swinging: bool, count: int, deadline: Deadline) -> Method:
        """Get ready for so many inputs that swing, or that do not."""
        equation = self._mean
        if swinging:
            equation = FixedPoint(-self.matrix, self.rounding, self.components)
        self._methods[swinging] = method_for(equation, count, deadline)
        return self._methods[swinging]

    def solver(self, swinging: bool) -> ColumnSolver:
        """The one that was chosen, or else one for a few inputs."""
        if swinging not in self._methods:
            self.choose_method(swinging, 0, Deadline(np.inf))
        return self._methods[swinging].solver

    @cached_property
    def rounding_error(self) -> Floats:
        """What the rounding of the inputs, and of adding up blocks of gains, can come to."""
        if not len(self):
            return np.zeros(0)
        inputs = self._mean.error(self.feed_rounding * self.unsigned_feed.sum(axis=1))
        return inputs + EPSILON * (len(self.inputs) / BATCH + 2)
