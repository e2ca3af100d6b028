"""The gain g_ir: where node i ends if root r alone holds its pattern at magnitude 1.

All gains together are a dense matrix, so they are solved in blocks. A block keeps its sum of
magnitudes for each node, which is all that a guarantee needs, and its large entries, from which
a search chooses.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import numpy as np
from scipy.sparse import hstack

from pinfold.arrays import Floats, Ints, Mask, Sparse, row_sums, sparse
from pinfold.control import Control
from pinfold.dynamics import Dynamics
from pinfold.elimination import Elimination
from pinfold.graphs import edges_of, transpose
from pinfold.linear import EPSILON, Estimate, FixedPoint, components_of

BATCH = 32  # columns solved together
BLOCK = 4 * BATCH  # columns whose sums are kept together
KEPT_WHOLE = 8_000_000  # up to this many gains, none is left out
SMALLEST_KEPT = 1e-4  # beyond that
MOST_KEPT = 24_000_000
RESIDUALS = (1e-13, 1e-11)  # of each solve: up to that many gains, and beyond


@dataclass(frozen=True)
class Gains:
    """For each node, what is known of its gains."""

    matrix: Sparse  # node by component: the gains that were kept
    total: Floats  # at least the sum of the magnitudes of all its gains
    doubt: Floats  # how far `total`, and all kept gains together, can be from the truth
    cutoff: Floats  # the largest magnitude that was solved but not kept
    unsolved: int  # roots for which there was no time


@dataclass(frozen=True)
class Block:
    """The same for some inputs, on the driven nodes."""

    kept: Sparse  # node by input
    total: Floats
    error: Floats
    cutoff: Floats

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> "Block":
        return cls(
            hstack([block.kept for block in blocks], format="csr"),
            np.sum([block.total for block in blocks], axis=0),
            np.sum([block.error for block in blocks], axis=0),
            np.max([block.cutoff for block in blocks], axis=0),
        )


class GainSolver:
    """Theorem 2 for one root at a time. Its blocks depend on the network and the pins alone.

    An input is what a root feeds into the driven nodes, those below the roots. Roots that feed
    only one and the same node share an input, and so a solve.
    """

    def __init__(self, control: Control, system: Dynamics) -> None:
        network, structure = control.network, control.network.structure
        self.control, self._rounding = control, system.rounding
        roots = control.lasting_roots
        members = np.flatnonzero(roots[structure.component])
        patterns = structure.pattern[members].astype(float)
        self._own = sparse(
            patterns, members, structure.component[members], (len(network), len(roots))
        )
        self._driven = np.flatnonzero(structure.downstream_of(roots) & ~roots[structure.component])
        rows = system.matrix[self._driven]
        self._matrix = rows[:, self._driven]
        self._feed = (rows @ self._own).astype(float)  # driven node by component
        self._feed.data[structure.oscillating[self._feed.indices]] *= -1  # a swing is through -A
        self._exposure = (abs(rows) @ abs(self._own)).astype(float)  # the same, with no signs
        self._feed_rounding = system.rounding + (np.diff(rows.indptr) + 2) * EPSILON
        self._components = structure.among(self._driven)
        self._swings = structure.oscillating

    @cached_property
    def _mean(self) -> FixedPoint:
        return FixedPoint(self._matrix, self._rounding, self._components)

    @cached_property
    def _swing(self) -> FixedPoint:
        return FixedPoint(-self._matrix, self._rounding, self._components)

    @cached_property
    def _inputs(self) -> tuple[Sparse, Sparse, Mask]:
        """The inputs by driven node, each one's scale for its roots, and which ones oscillate."""
        feeds = transpose(self._feed)
        feeds.eliminate_zeros()
        entries = np.diff(feeds.indptr)
        roots = np.flatnonzero(entries)
        single = (entries[roots] == 1) & ~self._swings[roots]
        key = np.where(single, feeds.indices[feeds.indptr[roots]], len(self._driven) + roots)
        _, first, number = np.unique(key, return_index=True, return_inverse=True)
        lead = feeds.data[feeds.indptr[roots]]
        shape = (len(first), len(self._swings))
        scales = sparse(lead / lead[first][number], number, roots, shape)
        return feeds[roots[first]], scales, self._swings[roots[first]]

    @cached_property
    def blocks(self) -> list[Ints]:
        """The inputs of each block. If time may run out, the most influential come first."""
        inputs, scales, swings = self._inputs
        ranked = np.arange(len(swings))
        if not self._small:
            backward = transpose(abs(self._matrix))
            reach = Elimination(backward, components_of(backward)).solve(
                np.ones(len(self._driven)), 1
            )
            ranked = np.argsort(-(abs(inputs) @ reach) * abs(scales).sum(axis=1), kind="stable")
        kinds = (ranked[swings[ranked]], ranked[~swings[ranked]])
        return [each[k : k + BLOCK] for each in kinds for k in range(0, len(each), BLOCK)]

    @property
    def _small(self) -> bool:
        return len(self._driven) * self._inputs[1].nnz <= KEPT_WHOLE

    def prepare(self) -> None:
        """Do once what the blocks share, before threads would each do it."""
        self._mean.prepare()

    @cached_property
    def key(self) -> str:
        """Two solvers with one key give the same blocks, so these can be shared and kept."""
        digest = hashlib.sha256(f"{version('pinfold')} {self.control.network.fingerprint}".encode())
        for numbers in (np.sort(self.control.pinned), *self.blocks):
            digest.update(np.append(numbers, -1).astype("<i8").tobytes())
        return digest.hexdigest()

    def block(self, number: int) -> Block:
        inputs = self.blocks[number]
        return Block.joined(
            [self._batch(inputs[k : k + BATCH]) for k in range(0, len(inputs), BATCH)]
        )

    def _batch(self, inputs: Ints) -> Block:
        scales = abs(self._inputs[1][inputs])
        weights, largest = row_sums(scales), scales.max(axis=1).toarray()
        solved = self._solve(inputs, weights)
        size = np.abs(solved.value)
        total = np.einsum("ij,j->i", size, weights)
        size *= largest
        rows, columns = np.nonzero(size > (0 if self._small else SMALLEST_KEPT))
        if not self._small:
            ranked = np.argsort(-size[rows, columns], kind="stable")
            room = MOST_KEPT * min(BATCH / len(self._inputs[2]), 1)
            fits = np.cumsum(np.diff(scales.indptr)[columns[ranked]]) <= room
            rows, columns = rows[ranked[fits]], columns[ranked[fits]]
        size[rows, columns] = 0
        kept = sparse(solved.value[rows, columns], rows, columns, size.shape)
        return Block(kept, total, solved.error, size.max(axis=1))

    def _solve(self, numbers: Ints, weights: Floats) -> Estimate:
        inputs, _, swings = self._inputs
        equation = self._swing if swings[numbers[0]] else self._mean
        rhs = np.ascontiguousarray(inputs[numbers].toarray().T)
        return equation.solve_columns(rhs, weights, RESIDUALS[0 if self._small else 1])

    def assemble(self, solved: dict[int, Block]) -> Gains:
        """Put blocks together. One solve through |A| bounds all the roots of those missing."""
        scales, numbers = self._inputs[1], sorted(solved)
        nothing = np.zeros(len(self._driven))
        empty = sparse(nothing[:0], self._driven[:0], self._driven[:0], (len(nothing), 0))
        whole = Block.joined([Block(empty, *[nothing] * 3), *(solved[k] for k in numbers)])
        inputs = np.concatenate([self._driven[:0], *(self.blocks[k] for k in numbers)])

        rest = np.zeros(len(self._driven))
        missing = [each for number, each in enumerate(self.blocks) if number not in solved]
        unsolved = scales[np.concatenate(missing)].indices if missing else self._driven[:0]
        if missing:
            rhs = row_sums(abs(self._feed[:, unsolved]))
            bound = FixedPoint(abs(self._matrix), self._rounding, self._components).solve(
                rhs, 4 * EPSILON * rhs, 1
            )
            rest = bound.value + bound.error
        error = whole.error + self._rounding_error
        total, doubt = whole.total + error + rest, 2 * error + rest
        kept = whole.kept @ scales[inputs]
        return self._on_all_nodes(kept, total, doubt, whole.cutoff, len(unsolved))

    @cached_property
    def _rounding_error(self) -> Floats:
        """What the rounding of the inputs, and of summing a node's gains, can add up to."""
        if not self._driven.size:
            return np.zeros(0)
        inputs = self._mean.error(self._feed_rounding * self._exposure.sum(axis=1))
        return inputs + EPSILON * (2 * BATCH + len(self._inputs[2]) / BATCH)

    def of_nodes(self, nodes: Ints) -> Gains:
        """All gains of a few nodes, by one transposed solve each. Other nodes' stay unknown."""
        chosen = np.flatnonzero(np.isin(self._driven, nodes))
        total, doubt = np.ones((2, len(self._driven)))
        gains = np.zeros((len(chosen), len(self._swings)))
        error = np.zeros(len(chosen))
        for sign, roots in ((1, ~self._swings), (-1, self._swings)):
            exposure = self._exposure @ roots.astype(float)
            if not (chosen.size and exposure.any()):
                continue
            equation = FixedPoint(sign * transpose(self._matrix), self._rounding)
            for row, node in enumerate(chosen):
                unit = (np.arange(len(self._driven)) == node).astype(float)
                visits = equation.solve(unit, np.zeros_like(unit), scale=0.01)
                gains[row] += roots * (visits.value @ self._feed)
                slack = visits.error + (self._feed_rounding + len(unit) * EPSILON) * abs(
                    visits.value
                )
                error[row] += slack[exposure > 0] @ exposure[exposure > 0]
        total[chosen], doubt[chosen] = np.abs(gains).sum(axis=1) + error, 2 * error
        rows, columns = np.nonzero(gains)
        kept = sparse(gains[rows, columns], chosen[rows], columns, self._feed.shape)
        return self._on_all_nodes(kept, total, doubt, np.zeros_like(total), 0)

    def least_total(self, roots: Ints) -> Floats:
        """For each node, at most the sum of the magnitudes of its gains from these roots."""
        least = row_sums(abs(self._own[:, roots]))
        scales, swings = abs(self._inputs[1][:, roots]), self._inputs[2]
        weights = row_sums(scales)
        for numbers in (np.flatnonzero((weights > 0) & kind) for kind in (swings, ~swings)):
            if numbers.size:
                solved = self._solve(numbers, weights[numbers])
                total = np.einsum("ij,j->i", np.abs(solved.value), weights[numbers])
                least[self._driven] += np.maximum(total - solved.error - self._rounding_error, 0)
        return least

    def _on_all_nodes(
        self, kept: Sparse, total: Floats, doubt: Floats, cutoff: Floats, unsolved: int
    ) -> Gains:
        """Add the roots' own nodes. Where a solve failed, we only know that no total exceeds 1."""
        failed = ~(total <= 2)
        rows, columns = edges_of(kept)
        gains = np.where(failed[rows], 0, kept.data)
        matrix = self._own + sparse(gains, self._driven[rows], columns, self._own.shape)
        vectors = np.zeros((3, self._own.shape[0]))
        vectors[0] = np.diff(self._own.indptr)
        vectors[:, self._driven] = np.where(failed, 1, [total, doubt, cutoff])
        return Gains(matrix, vectors[0], vectors[1], vectors[2], unsolved)
