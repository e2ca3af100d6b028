"""Which columns of a table are the source, the target and the weight. Doubt is an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pinfold.errors import InputError, listing
from pinfold.formats.table import COMMENT_MARKS, SAMPLE, Table, split
from pinfold.formats.weights import as_numbers, as_weights

# Header names, in lower case and without spaces or punctuation.
SOURCES = {"source", "src", "from", "fromnodeid", "fromnode", "sourceid", "sourcenode", "regulator"}
SOURCES |= {"tf", "rater"}
TARGETS = {"target", "tgt", "dst", "to", "tonodeid", "tonode", "targetid", "targetnode", "ratee"}
TARGETS |= {"dest", "destination", "targetgene"}
# Names that could be ids, or that say nothing of direction, count only as the first two columns.
PAIRS = {("node1", "node2"), ("gene1", "gene2"), ("id1", "id2"), ("nodea", "nodeb")}
WEIGHTS = {"weight", "sign", "rating", "interaction", "effect", "mor", "polarity"}


@dataclass(frozen=True)
class Columns:
    source: int
    target: int
    weight: int | None
    header: tuple[str, ...] | None  # from the first row, or from the comment just above it
    in_first_row: bool


def simplified(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def find_columns(table: Table, chosen: Sequence[str] | None) -> Columns:
    if chosen:
        return _as_chosen(table, chosen)
    for header, in_first_row in _possible_headers(table):
        if ends := _named_ends(header):
            body = table.below_header() if in_first_row else table
            return Columns(*ends, _named_weight(body, header, ends), header, in_first_row)
    return _by_content(table)


def _possible_headers(table: Table) -> list[tuple[tuple[str, ...], bool]]:
    headers = [(table.first_row, True)]
    if table.preamble:
        comment = table.preamble[-1].lstrip(f"{COMMENT_MARKS} \t")
        for separator in (table.separator, " ", ","):
            if len(names := split(comment, separator)) == table.cells.width:
                headers.append((tuple(names), False))
    return headers


def _named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    names = [simplified(name) for name in header]
    sources = [k for k, name in enumerate(names) if name in SOURCES]
    targets = [k for k, name in enumerate(names) if name in TARGETS]
    if not sources or not targets:
        return (0, 1) if tuple(names[:2]) in PAIRS else None
    if len(sources) > 1 or len(targets) > 1:
        raise _unclear(f"{listing([header[k] for k in sources + targets])} all name an edge's end")
    return sources[0], targets[0]


def _named_weight(body: Table, header: Sequence[str], ends: tuple[int, int]) -> int | None:
    others = [k for k in range(len(header)) if k not in ends]
    named = [k for k in others if simplified(header[k]) in WEIGHTS]
    signed = [k for k in others if _holds_signs(body, k)]
    candidates = sorted({*named, *signed})
    if len(candidates) > 1:
        candidates = [k for k in candidates if k in signed or _holds_weights(body, k)] or candidates
    if len(candidates) > 1:
        raise _unclear(f"any of {listing([header[k] for k in candidates])} could be the weight")
    if others and not candidates:
        raise _unclear(f"none of {listing([header[k] for k in others])} is plainly the weight")
    return candidates[0] if others else None


def _by_content(table: Table) -> Columns:
    first, width = table.first_row, table.cells.width
    if width == 2:
        return Columns(0, 1, None, None, False)
    if simplified(first[2]) in WEIGHTS:
        if simplified(first[0]) in TARGETS or simplified(first[1]) in SOURCES:
            raise _unclear(f"the header {listing(first)} leaves the direction open")
        return Columns(0, 1, 2, first, True)
    if _is_matrix(table):
        raise _unclear("this looks like an adjacency matrix, not an edge list")
    if _holds_signs(table, 1) and _only_unit_signs(table, 1):
        if not _holds_weights(table, 2):
            return Columns(0, 2, 1, None, False)
        if not _only_unit_signs(table, 2):
            raise _unclear("the sign could be the second column or the third")
    return Columns(0, 1, 2, None, False)


def _as_chosen(table: Table, chosen: Sequence[str]) -> Columns:
    """Names are looked up in a header. With numbers, the first row is one if it reads as one."""
    width = table.cells.width
    if len(set(chosen)) < len(chosen):
        raise InputError(f"`columns` names a column twice: {listing(chosen)}")
    if all(re.fullmatch("[0-9]{1,9}", name) for name in chosen):
        found = [int(name) - 1 for name in chosen]
        if not all(0 <= k < width for k in found):
            raise InputError(f"`columns` counts from 1, and the rows have {width} fields")
        names = [simplified(table.first_row[k]) for k in found]
        is_header = set(names[:2]) <= SOURCES | TARGETS or tuple(sorted(names[:2])) in PAIRS
        is_header |= bool(WEIGHTS.intersection(names[2:]))
        return _columns(found, table.first_row if is_header else None, is_header)
    for header, in_first_row in _possible_headers(table):
        names = [name.lower() for name in header]
        if all(names.count(name.lower()) == 1 for name in chosen):
            return _columns([names.index(name.lower()) for name in chosen], header, in_first_row)
    raise InputError(
        f"`columns` names {listing(chosen)}, but line {table.lines[0]} has "
        f"{listing(table.first_row, 12)}; give names that stand there once, or numbers from 1"
    )


def _columns(found: list[int], header: tuple[str, ...] | None, in_first_row: bool) -> Columns:
    return Columns(found[0], found[1], found[2] if found[2:] else None, header, in_first_row)


def _holds_weights(table: Table, column: int) -> bool:
    """Are most cells weights? A few broken ones are reported later, with their lines."""
    _, understood = as_weights(table.column(column).head(SAMPLE), table.separator)
    return 2 * understood.sum() > len(understood)


def _holds_signs(table: Table, column: int) -> bool:
    """Does the column hold weights that could be nothing else: sign words, or a negative one?"""
    if not _holds_weights(table, column):
        return False
    numbers = as_numbers(table.column(column), table.separator)
    return bool((numbers < 0).any()) or 2 * numbers.null_count() > len(numbers)


def _only_unit_signs(table: Table, column: int) -> bool:
    weights, _ = as_weights(table.column(column), table.separator)
    return bool((weights.abs() == 1).all())


def _is_matrix(table: Table) -> bool:
    """A square of numbers, with a zero in each column."""
    if not 3 < table.cells.width == table.cells.height:
        return False
    return all((as_numbers(cells, table.separator) == 0).any() for cells in table.cells[:, 1:])


def _unclear(cause: str) -> InputError:
    return InputError(
        f"{cause}; say which columns to read with `columns`, as source,target,weight "
        "(or source,target if every edge is positive), by name or by number from 1"
    )
