"""All gains together are a dense matrix, so they are solved in blocks of inputs.

A block keeps its sum of magnitudes for each node, which is all that a guarantee needs, and its
large entries, from which a search chooses.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version

import numpy as np
from scipy.sparse import hstack

from pinfold.dynamics.gains.driven import BATCH, Driven
from pinfold.numerics.arrays import Floats, Ints, Sparse, row_sums, sparse
from pinfold.numerics.digraphs import transpose
from pinfold.numerics.fixed_point import components_of
from pinfold.numerics.substitution import Substitution

BLOCK = 4 * BATCH  # inputs whose sums are kept together
LAYOUT = 2  # raise it when a block's numbers change meaning, so that no kept one is misread
SMALLEST_KEPT = 1e-4  # unless the gains are few
MOST_KEPT = 24_000_000


@dataclass(frozen=True)
class Block:
    """What is known of the driven nodes' gains from some inputs."""

    kept: Sparse  # driven node by input
    total: Floats  # of the magnitudes of all of them
    error: Floats
    cutoff: Floats  # the largest magnitude that was not kept

    @classmethod
    def joined(cls, blocks: Sequence["Block"]) -> "Block":
        return cls(
            hstack([block.kept for block in blocks], format="csr"),
            np.sum([block.total for block in blocks], axis=0),
            np.sum([block.error for block in blocks], axis=0),
            np.max([block.cutoff for block in blocks], axis=0),
        )


class GainSolver:
    """Cuts the inputs into blocks, and solves any one of them."""

    def __init__(self, driven: Driven) -> None:
        self.driven = driven

    @cached_property
    def blocks(self) -> list[Ints]:
        """The inputs of each block. If time may run out, the most influential come first."""
        swings = self.driven.inputs.swings
        ranked = np.arange(len(swings)) if self.driven.has_few_gains else self._by_influence()
        kinds = (ranked[swings[ranked]], ranked[~swings[ranked]])
        return [each[k : k + BLOCK] for each in kinds for k in range(0, len(each), BLOCK)]

    def _by_influence(self) -> Ints:
        inputs, backward = self.driven.inputs, transpose(abs(self.driven.matrix))
        reach = Substitution(backward, components_of(backward)).solve(np.ones(len(self.driven)), 1)
        influence = (abs(inputs.vectors) @ reach) * abs(inputs.scales).sum(axis=1)
        return np.argsort(-influence, kind="stable")

    @cached_property
    def key(self) -> str:
        """Two solvers with one key give the same blocks, so these can be shared and kept."""
        control = self.driven.control
        made_by = f"{version('pinfold')} {LAYOUT} {control.network.fingerprint}"
        digest = hashlib.sha256(made_by.encode())
        for numbers in (np.sort(control.pinned), *self.blocks):
            digest.update(np.append(numbers, -1).astype("<i8").tobytes())
        return digest.hexdigest()

    def prepare(self) -> None:
        """Do once what the blocks share, before threads would each do it."""
        self.driven.mean.prepare()

    def block(self, number: int) -> Block:
        inputs = self.blocks[number]
        return Block.joined(
            [self._batch(inputs[k : k + BATCH]) for k in range(0, len(inputs), BATCH)]
        )

    def _batch(self, inputs: Ints) -> Block:
        scales = abs(self.driven.inputs.scales[inputs])
        weights = row_sums(scales)
        solved = self.driven.respond(inputs, weights)
        size = np.abs(solved.value)
        total = np.einsum("ij,j->i", size, weights)
        size *= scales.max(axis=1).toarray()
        rows, columns = self._worth_keeping(size, np.diff(scales.indptr))
        size[rows, columns] = 0
        kept = sparse(solved.value[rows, columns], rows, columns, size.shape)
        return Block(kept, total, solved.error, size.max(axis=1))

    def _worth_keeping(self, size: Floats, roots: Ints) -> tuple[Ints, Ints]:
        """The largest entries that fit. Each takes a place for each of its input's `roots`."""
        if self.driven.has_few_gains:
            rows, columns = np.nonzero(size > 0)
            return rows, columns
        rows, columns = np.nonzero(size > SMALLEST_KEPT)
        ranked = np.argsort(-size[rows, columns], kind="stable")
        room = MOST_KEPT * min(BATCH / len(self.driven.inputs), 1)
        fits = ranked[np.cumsum(roots[columns[ranked]]) <= room]
        return rows[fits], columns[fits]
