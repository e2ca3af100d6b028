"""Tables about nodes: a number for each, or just a list of them."""

import re
from dataclasses import replace

import polars as pl

from pinfold.formats.detection import is_parquet
from pinfold.formats.raw.decoding import decode
from pinfold.formats.raw.packing import unpack
from pinfold.formats.tables.delimited import numbered_lines, read_table
from pinfold.formats.tables.frames import read_parquet
from pinfold.formats.tables.headers import NODES, simplified
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.weights import as_numbers, refuse_infinite
from pinfold.formats.tables.workbook import read_sheets
from pinfold.support.errors import InputError, listing, quoted


def parse_node_values(data: bytes, what: str) -> dict[str, float]:
    found = _table_or_text(data)
    table = read_table(found) if isinstance(found, str) else found
    table = _without_row_numbers(_named_columns(table, NODES, {what}), 2)
    if table.cells.width != 2:
        raise InputError(f"expected the two columns node,{what}, found {table.cells.width}")
    first = [simplified(name) for name in table.first_row]
    named = first[0] in NODES or first[1] in (what, "value") or table.is_named
    if named and as_numbers(table.column(1)[:1], table.separator).has_nulls():
        table = table.below_header()
    elif table.titles:
        raise InputError(f"{quoted(table.titles[0])} is no row of node,{what}; start it with #")
    _refuse_hidden_rows(table)
    nodes, cells = table.ids(table.column(0), "node"), table.column(1)
    numbers = as_numbers(cells, table.separator)
    table.refuse(~nodes.is_first_distinct(), nodes, "node {} is repeated; keep one row")
    cause = f"the {what} {{}} is not a number; mend the row, or name the columns node,{what}"
    table.refuse(numbers.is_null(), cells, cause)
    refuse_infinite(table, numbers, cells, what)
    return dict(zip(nodes, numbers, strict=True))


def parse_node_list(data: bytes) -> list[str]:
    found = _table_or_text(data)
    table = _one_column(found) if isinstance(found, str) else found
    # Beside other columns, "target" would be an edge's end.
    table = _without_row_numbers(_named_columns(table, NODES - {"target"}), 1)
    if table.cells.width != 1:
        raise InputError(f"expected one column of nodes, found {table.cells.width}")
    if table.is_named or simplified(table.first_row[0]) in NODES:
        table = table.below_header()
    if table.cells.is_empty():
        raise InputError("the file has a header but no nodes")
    _refuse_hidden_rows(table)
    return table.ids(table.column(0), "node").unique(maintain_order=True).to_list()


def _table_or_text(data: bytes) -> Table | str:
    content = unpack(data, "")
    if content.is_workbook:
        sheets = read_sheets(content.data, None)
        if len(sheets) > 1:
            raise InputError(f"the workbook has the sheets {listing(list(sheets))}; keep one")
        return next(iter(sheets.values()))
    return read_parquet(content.data) if is_parquet(content.data) else decode(content.data, [])


def _one_column(text: str) -> Table:
    """Each line is an id, spaces and all, unless a header announces more columns."""
    lines, comments = numbered_lines(text)
    if lines.is_empty():
        raise InputError("the file has no rows")
    first = [simplified(name) for name in re.split("[,;\t]", lines["text"][0])]
    if any(first[1:]) and (not first[0] or NODES.intersection(first)):
        return read_table(text)
    cells = lines["text"].str.strip_chars().str.strip_chars_end(",;\t ")
    inside = cells.str.extract(r'^"((?:[^"]|"")*)"$').str.replace_all('""', '"').str.strip_chars()
    table = Table(pl.DataFrame([inside.fill_null(cells)]), lines["line"], ",", comments)
    table.refuse(
        inside.is_null() & cells.str.contains('^"|[,;\t]'),
        cells,
        "{} is not one id; put each on a line of its own, in double quotes if it holds , or ;",
    )
    return table


def _named_columns(table: Table, *wanted: set[str]) -> Table:
    """Just the columns with these names, if the first row has one of each."""
    header = [simplified(name) for name in table.first_row]
    found = [[k for k, name in enumerate(header) if name in names] for names in wanted]
    if any(len(columns) != 1 for columns in found):
        return table
    return replace(table, cells=table.cells[:, [column for (column,) in found]])


def _without_row_numbers(table: Table, width: int) -> Table:
    if table.cells.width == width + 1 and simplified(table.first_row[0]) in ("", "unnamed0"):
        return replace(table, cells=table.cells[:, 1:])
    return table


def _refuse_hidden_rows(table: Table) -> None:
    """A node such as #tag must not vanish as a comment."""
    comments = table.comments
    row_like = comments["text"].str.contains(r"^\s*[#%][^\s#%,;]+([\s,;]+[-+]?[\d.,]+)?\s*$")
    if table.cells.height:
        replace(table, lines=comments["line"]).refuse(
            row_like
            & ((comments["line"] > table.lines[0]) | comments["text"].str.contains(r"\d$")),
            comments["text"],
            "{} could be a comment or a node; quote the id, or put a space after the mark",
        )
