"""What Pajek and Matrix Market share: lines of fields, and nodes numbered from 1."""

import re
from collections.abc import Mapping

import polars as pl

from pinfold.formats.raw.bounds import MOST_CELLS, MOST_DECLARED_NODES, refuse_above
from pinfold.formats.tables.delimited import numbered_lines
from pinfold.formats.tables.table import Table
from pinfold.support.errors import InputError, quoted


def split_lines(text: str) -> pl.DataFrame:
    """The columns ``line``, ``text`` and ``fields``. A field in quotes may hold spaces."""
    refuse_above(MOST_CELLS, text.count(" ") + text.count("\t"), "cells")
    lines, _ = numbered_lines(text)
    return lines.with_columns(fields=pl.col("text").str.extract_all(r'"[^"]*"|\S+'))


def field(lines: pl.DataFrame, index: int) -> pl.Series:
    return lines["fields"].list.get(index, null_on_oob=True)


def places(lines: pl.DataFrame, meanings: Mapping[str, float | None] | None = None) -> Table:
    """A table to refuse these lines by."""
    return Table(pl.DataFrame(), lines["line"], " ", meanings=meanings or {})


def count(cell: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", cell):
        raise InputError(f"expected a count, found {quoted(cell)}; mend the file's head")
    return int(cell)


def numerals(order: int) -> pl.Series:
    refuse_above(MOST_DECLARED_NODES, order, "declared nodes")
    return pl.int_range(1, order + 1, eager=True).cast(pl.String)


def indices(lines: pl.DataFrame, cells: pl.Series, order: int) -> pl.Series:
    """Node numbers, counted from 0."""
    numbers = cells.cast(pl.Int64, strict=False)
    places(lines).refuse(
        ~numbers.is_between(1, order).fill_null(False),
        cells.fill_null(""),
        f"{{}} is not the number of a node, from 1 to {order:,}; mend the row",
    )
    return numbers - 1
