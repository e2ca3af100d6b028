"""A rule as a tree, and the sign of each regulator in it. No text is ever run as code."""

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np


class Apply(NamedTuple):
    """A connective, a comparison, ``count`` of true operands, or ``first``.

    The operands of ``first`` are conditions, each followed by its level, and last a default level.
    """

    operator: str
    operands: tuple["Term", ...]


Term = Apply | str | int  # a text is a node's level
Signs = frozenset[int]
Tops = Mapping[str, int]  # each node's highest level

UP, DOWN, BOTH = frozenset({1}), frozenset({-1}), frozenset({1, -1})
CONNECTIVES: dict[str, Any] = {"and": np.logical_and, "or": np.logical_or, "xor": np.logical_xor}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "eq": np.equal,
    "neq": np.not_equal,
    "gt": np.greater,
    "geq": np.greater_equal,
    "lt": np.less,
    "leq": np.less_equal,
}


def subterms(term: Term) -> Iterator[Term]:
    left = [term]
    while left:
        yield (term := left.pop())
        if isinstance(term, Apply):
            left += term.operands


def written_signs(term: Term, tops: Tops) -> dict[str, Signs]:
    """The signs that each regulator is written with. It may act with fewer, but not with others."""
    found: dict[str, Signs] = {}
    left = [(term, UP)]
    while left:
        term, signs = left.pop()
        if isinstance(term, str):
            found[term] = found.get(term, signs) | signs
        elif isinstance(term, Apply):
            for operand, inner in zip(term.operands, _slopes(term, tops), strict=True):
                left.append((operand, frozenset(a * b for a in signs for b in inner)))
    return found


def _slopes(term: Apply, tops: Tops) -> list[Signs]:
    """How the result may move as each operand rises."""
    slopes = [BOTH] * len(term.operands)
    match term:
        case ("and" | "or" | "count", _):
            return [UP] * len(slopes)
        case ("not", _):
            return [DOWN]
        case ("gt" | "geq", _):
            return [UP, DOWN]
        case ("lt" | "leq", _):
            return [DOWN, UP]
        case ("eq" | "neq", (str(node), int(level)) | (int(level), str(node))):
            if not 0 < level < tops[node]:
                return [UP if (level > 0) == (term.operator == "eq") else DOWN] * 2
        case ("first", (_, int(level), *cases, int(default))) if set(cases[1::2]) <= {level}:
            return [UP if level > default else DOWN] * len(slopes)
    return slopes


def states(regulators: Mapping[str, object], tops: Tops) -> int:
    return prod(tops[node] + 1 for node in regulators)


def acting_signs(term: Term, regulators: Mapping[str, object], tops: Tops) -> dict[str, Signs]:
    """How a step up of each regulator moves the result, over all states of the others."""
    total, stride = states(regulators, tops), 1
    levels, shapes = {}, {}
    for node in regulators:
        own = np.arange(tops[node] + 1, dtype=np.min_scalar_type(tops[node]))
        levels[node] = np.tile(own.repeat(stride), total // (stride * len(own)))
        shapes[node] = (-1, len(own), stride)
        stride *= len(own)
    result = np.broadcast_to(_table(term, levels), total)
    found = {}
    for node, shape in shapes.items():
        before, after = result.reshape(shape)[:, :-1], result.reshape(shape)[:, 1:]
        moves = {1: after > before, -1: after < before}
        found[node] = frozenset(sign for sign, where in moves.items() if where.any())
    return found


def _table(term: Term, levels: Mapping[str, Any]) -> Any:
    """The term's value in every state."""
    if not isinstance(term, Apply):
        return levels[term] if isinstance(term, str) else term
    values = (_table(operand, levels) for operand in term.operands)
    if term.operator in CONNECTIVES:
        truths = (np.asarray(value, dtype=bool) for value in values)
        return reduce(CONNECTIVES[term.operator], truths)
    if term.operator == "not":
        return np.logical_not(*values)
    if term.operator == "count":
        return sum(np.asarray(value, dtype=bool).astype(np.int32) for value in values)
    if term.operator == "first":
        backwards = (_table(operand, levels) for operand in reversed(term.operands))
        result = next(backwards)
        for level, condition in zip(backwards, backwards, strict=True):
            result = np.where(condition, level, result)
        return result
    return COMPARISONS[term.operator](*values)
