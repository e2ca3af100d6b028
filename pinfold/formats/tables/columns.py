"""The roles of a table's columns, and which of those under a header is the weight."""

from dataclasses import dataclass, replace

from pinfold.formats.tables import headers
from pinfold.formats.tables.headers import simplified
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.weights import (
    as_weights,
    holds_numbers,
    holds_signs,
    holds_weights,
    only_unit_signs,
)
from pinfold.support.errors import InputError, listing, quoted

_SIGN_LIKE = headers.SIGNS | (headers.VAGUE - {"score", "w"})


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


def with_weight(body: Table, columns: Columns) -> Columns:
    """Add the weight to columns of which the header and the ends are known."""
    header = columns.header or ()
    names = [simplified(name) for name in header]
    others = [k for k in range(len(header)) if k not in (columns.source, columns.target)]
    named = [k for k in others if names[k] in headers.WEIGHT_NAMES]
    for up, down in headers.FLAGS:
        if up in names and down in names:
            if any(holds_signs(body, k) for k in named):
                raise unclear(
                    f"the sign could be in {listing([header[k] for k in named])} or flags"
                )
            return replace(columns, flags=(names.index(up), names.index(down)))

    signed = [k for k in others if holds_signs(body, k)]
    if set(named) & set(signed):  # then other numbers are beside the point, as a tax_id of -1 is
        signed = [k for k in signed if k in named or not holds_numbers(body, k)]
    candidates = _distinct(body, [*named, *signed])
    if named and not signed:
        _refuse_unread_signs(body, columns, [k for k in others if names[k] in _SIGN_LIKE], named)
    if len(candidates) > 1:
        candidates = [k for k in candidates if holds_weights(body, k)] or candidates
    if len(candidates) == 1:
        return replace(columns, weight=candidates[0])
    if len(candidates) == 2 and (both := _weight_and_sign(body, columns, candidates)):
        return both
    if candidates:
        raise unclear(f"any of {listing([header[k] for k in candidates])} could be the weight")
    if open_ := [k for k in others if not _is_no_weight(body, k, names[k])]:
        topo = ", unless it is `format` topo, where 2 inhibits" * (names[2:] == ["type"])
        raise unclear(f"none of {listing([header[k] for k in open_])} is plainly the weight{topo}")
    return columns


def _distinct(body: Table, columns: list[int]) -> list[int]:
    """Without those that repeat an earlier one, as Cytoscape's "shared interaction" does."""
    kept: list[int] = []
    for column in columns:
        if not any(body.column(column).equals(body.column(k)) for k in kept):
            kept.append(column)
    return sorted(kept)


def _refuse_unread_signs(
    body: Table, columns: Columns, sign_like: list[int], named: list[int]
) -> None:
    """Beside weights that are all positive, words or codes that vary may be the only signs."""
    for column in sign_like:
        cells = body.column(column)
        is_read = named == [column] or (column in named and holds_weights(body, column))
        if not is_read and cells.n_unique() > 1 and not _is_no_weight(body, column, "type"):
            words = listing(cells.unique(maintain_order=True).head(6).to_list())
            raise unclear(f"{columns.name(column)} may hold signs ({words}) that `signs` can map")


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


def unclear(cause: str) -> InputError:
    return InputError(
        f"{cause}; say which columns to read with `columns`, as source,target,weight "
        "(or source,target if every edge is positive), by name or by number from 1"
    )
