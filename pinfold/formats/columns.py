"""Which columns of a table are the source, the target and the weight. Doubt is an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from pinfold.errors import InputError, listing, quoted
from pinfold.formats import headers
from pinfold.formats.delimited import split
from pinfold.formats.headers import is_number, named_ends, paired_ends, simplified
from pinfold.formats.table import COMMENT_MARKS, Table
from pinfold.formats.weights import (
    as_weights,
    holds_numbers,
    holds_signs,
    holds_weights,
    only_unit_signs,
)

_WEIGHT_NAMES = headers.WEIGHTS | headers.SIGNS
_MISSING = {"", "na", "nan", "null", "none", "inf", "infinity"}


@dataclass(frozen=True)
class Columns:
    source: int
    target: int
    weight: int | None = None
    header: tuple[str, ...] | None = None  # from the first row, or from the comment just above it
    in_first_row: bool = False
    sign: int | None = None  # if the weight is only a magnitude
    flags: tuple[int, int] | None = None  # stimulation and inhibition, in place of a weight

    def name(self, column: int) -> str:
        return quoted(self.header[column]) if self.header else f"column {column + 1}"

    def named(self, name: str) -> int | None:
        names = [simplified(name) for name in self.header or ()]
        return names.index(name) if name in names else None


def find_columns(table: Table, chosen: Sequence[str] | None, notes: list[str]) -> Columns:
    if chosen:
        return _as_chosen(table, chosen)
    for header, in_first_row in _possible_headers(table):
        body = table.below_header() if in_first_row else table
        if ends := _named_ends(body, header):
            return with_weight(body, Columns(*ends, None, header, in_first_row))
    start = int(_is_numbered(table))
    if _has_other_header(table, start):
        return _under_other_header(table, start, notes)
    if table.cells.width == 2 and table.cells.height > 3 and _stands_alone(table, 0, 1):
        notes.append(
            f"read {listing(table.first_row)} as an edge; if it is a header, give it as `columns`"
        )
    return _by_content(table, start)


def _possible_headers(table: Table) -> list[tuple[tuple[str, ...], bool]]:
    found = [(table.first_row, True)]
    if table.preamble:
        comment = table.preamble[-1].lstrip(f"{COMMENT_MARKS} \t")
        for separator in (table.separator or ",", " ", ","):
            if len(names := split(comment, separator)) == table.cells.width:
                found.append((tuple(names), False))
    return found


def _named_ends(body: Table, header: Sequence[str]) -> tuple[int, int] | None:
    sources, targets = named_ends(header)
    if sources and targets:
        if len(sources) > 1 or len(targets) > 1:
            named = listing([header[k] for k in sources + targets])
            raise _unclear(f"{named} all name an edge's end")
        return sources[0], targets[0]
    if not (pair := paired_ends(header)):
        return None
    # "node1 -> node2" is an edge, and so is "node1,node2" if these ids come again.
    _, signs = as_weights(pl.Series(header), body)
    is_edge = signs.any() and len(header) <= 4
    ids = pl.concat([body.column(k) for k in pair])
    return None if is_edge or ids.is_in([header[k] for k in pair]).any() else pair


def with_weight(body: Table, columns: Columns) -> Columns:
    """Add the weight to columns of which the header and the ends are known."""
    header = columns.header or ()
    names = [simplified(name) for name in header]
    others = [k for k in range(len(header)) if k not in (columns.source, columns.target)]
    named = [k for k in others if names[k] in _WEIGHT_NAMES]
    for up, down in headers.FLAGS:
        if up in names and down in names:
            if any(holds_signs(body, k) for k in named):
                raise _unclear(
                    f"the sign could be in {listing([header[k] for k in named])} or flags"
                )
            return replace(columns, flags=(names.index(up), names.index(down)))

    signed = [k for k in others if holds_signs(body, k)]
    if set(named) & set(signed):  # then other numbers are beside the point, as a tax_id of -1 is
        signed = [k for k in signed if k in named or not holds_numbers(body, k)]
    candidates = sorted({*named, *signed})
    if len(candidates) > 1:
        # Words that are not known may well be the only signs.
        doubtful = [] if signed else [k for k in named if _varies(body, k)]
        candidates = [
            k for k in candidates if k in doubtful or holds_weights(body, k)
        ] or candidates
    if len(candidates) == 1:
        return replace(columns, weight=candidates[0])
    if len(candidates) == 2 and (both := _weight_and_sign(body, columns, candidates)):
        return both
    if candidates:
        raise _unclear(f"any of {listing([header[k] for k in candidates])} could be the weight")
    if open_ := [k for k in others if not _is_no_weight(body, k, names[k])]:
        topo = ", unless it is `format` topo, where 2 inhibits" * (names[2:] == ["type"])
        raise _unclear(f"none of {listing([header[k] for k in open_])} is plainly the weight{topo}")
    return columns


def _varies(body: Table, column: int) -> bool:
    return body.column(column).n_unique() > 1


def _weight_and_sign(body: Table, columns: Columns, pair: list[int]) -> Columns | None:
    """A column of signs beside one of weights: it gives them their sign, or agrees with it."""
    names = [simplified(name) for name in columns.header or ()]
    for weight, sign in (pair, pair[::-1]):
        is_sign = names[sign] in headers.SIGNS | {"type"} or not holds_numbers(body, sign)
        is_sign &= holds_weights(body, sign) and only_unit_signs(body, sign)
        if is_sign and names[weight] in headers.WEIGHTS and holds_numbers(body, weight):
            weights, signs = (as_weights(body.column(k), body)[0] for k in (weight, sign))
            if (weights >= 0).all():
                return replace(columns, weight=weight, sign=sign)
            if (weights * signs >= 0).all() and not signs.has_nulls():
                return replace(columns, weight=weight)
    return None


def _is_no_weight(body: Table, column: int, name: str) -> bool:
    cells = body.column(column).str.to_lowercase()
    return name in headers.NO_WEIGHTS or cells.is_in(["", "directed", "undirected"]).all()


def _is_numbered(table: Table) -> bool:
    """Does the first column count the rows, as pandas and R write it?"""
    if table.cells.width < 3:
        return False
    has_corner = simplified(table.first_row[0]) in ("", "unnamed0", "index", "row", "no")
    body = table.below_header() if has_corner else table
    numbers = body.column(0).head(1000).cast(pl.Int32, strict=False)
    if numbers.is_empty() or numbers.has_nulls():
        return False
    if has_corner:
        return True
    if table.cells.width < 4 or len(numbers) < 2 or numbers[0] > 1 or (numbers.diff() != 1).any():
        return False
    if not holds_numbers(table, 1) and not holds_weights(table, 2):
        return holds_weights(table, 3)
    if holds_signs(table, 3) and not holds_signs(table, 2):
        raise _unclear("the first column could be the source, or count the rows")
    return False


def _stands_alone(table: Table, *columns: int) -> bool:
    """Are the first row's cells in these columns the id of no other row?"""
    below = pl.concat([table.column(k)[1:] for k in columns])
    return not below.is_in([table.first_row[k] for k in columns]).any()


def _has_other_header(table: Table, start: int) -> bool:
    """Is the first row a header, though its names do not tell the source and the target?"""
    first, body = table.first_row[start:], table.below_header()
    if table.is_named:
        return True
    if any(map(is_number, first)) or body.cells.is_empty():
        return False
    if start and not is_number(table.first_row[0]):
        return True
    if any(simplified(name) in _WEIGHT_NAMES | headers.VAGUE for name in first[2:3]):
        return True
    if simplified(first[1]) in headers.SIGNS | headers.VAGUE and holds_weights(body, start + 1):
        return True
    numeric = [holds_numbers(body, start + k) for k in range(min(3, len(first)))]
    if all(numeric):
        return _stands_alone(table, start, start + 1)
    if numeric != [False, False, True] or simplified(first[2]) in _MISSING:
        return False
    is_word = not as_weights(pl.Series(first[2:3]), table)[1][0]
    return is_word and first[2][0].isalpha() and _stands_alone(table, start, start + 1)


def _under_other_header(table: Table, start: int, notes: list[str]) -> Columns:
    header, body = table.first_row, table.below_header()
    columns = replace(_by_content(body, start), header=header, in_first_row=True)
    sources, targets = named_ends(header)
    if not (set(sources) <= {columns.source} and set(targets) <= {columns.target}):
        raise _unclear(f"the header {listing(header)} leaves the direction open")
    if columns.weight is not None:
        if table.cells.width > start + 3 or simplified(header[columns.weight]) == "type":
            columns = with_weight(body, replace(columns, weight=None))
        elif simplified(header[columns.weight]) in headers.NO_WEIGHTS:
            columns = replace(columns, weight=None)
    if not table.is_named and _WEIGHT_NAMES.isdisjoint(map(simplified, header)):
        notes.append(f"took {listing(header)} as a header, not as an edge; see `columns`")
    return columns


def _by_content(table: Table, start: int) -> Columns:
    first, second, third = range(start, start + 3)
    if table.cells.width == third:
        if holds_signs(table, second):
            raise _unclear("the second column holds signs, so the targets are missing")
        return Columns(first, second)
    in_middle = holds_weights(table, second) and only_unit_signs(table, second)
    if in_middle and not holds_weights(table, third):
        if table.cells.width > third + 1:
            raise _unclear("the fields after the third could be more targets, as in `format` sif")
        if holds_signs(table, second) or not holds_numbers(table, first):
            return Columns(first, third, second)
    if holds_signs(table, second) and not (in_middle and only_unit_signs(table, third)):
        raise _unclear("the sign could be the second column or the third")
    if not holds_signs(table, third):
        for later in range(third + 1, table.cells.width):
            if holds_signs(table, later):
                raise _unclear(f"the sign could be column {third + 1} or column {later + 1}")
    return Columns(first, second, third)


def _as_chosen(table: Table, chosen: Sequence[str]) -> Columns:
    """Names are looked up in a header. With numbers, the first row is one if it reads as one."""
    width = table.cells.width
    if len(set(chosen)) < len(chosen):
        raise InputError(f"`columns` names a column twice: {listing(chosen)}")
    if all(re.fullmatch("[0-9]{1,9}", name) for name in chosen):
        found = [int(name) - 1 for name in chosen]
        if not all(0 <= k < width for k in found):
            raise InputError(f"`columns` counts from 1, and the rows have {width} fields")
        first = table.first_row
        is_header = table.is_named or all(named_ends(first))
        is_header |= paired_ends(first) is not None and _stands_alone(table, *found[:2])
        is_header |= any(simplified(first[k]) in _WEIGHT_NAMES | headers.VAGUE for k in found[2:])
        return _columns(found, first if is_header else None, is_header)
    for header, in_first_row in _possible_headers(table):
        names = [name.lower() for name in header]
        if all(names.count(name.lower()) == 1 for name in chosen):
            return _columns([names.index(name.lower()) for name in chosen], header, in_first_row)
    raise InputError(
        f"`columns` names {listing(chosen)}, but the first row has "
        f"{listing(table.first_row, 12)}; give names that stand there once, or numbers from 1"
    )


def _columns(found: list[int], header: tuple[str, ...] | None, in_first_row: bool) -> Columns:
    return Columns(found[0], found[1], found[2] if found[2:] else None, header, in_first_row)


def _unclear(cause: str) -> InputError:
    return InputError(
        f"{cause}; say which columns to read with `columns`, as source,target,weight "
        "(or source,target if every edge is positive), by name or by number from 1"
    )
