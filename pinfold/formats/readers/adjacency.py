"""Tables that are an adjacency matrix, in which the row influences the column."""

from dataclasses import replace

import numpy as np
import polars as pl

from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.tables.headers import is_header, is_number, simplified
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.weights import as_numbers, as_weights, read_weights
from pinfold.support.errors import InputError, listing


def is_labelled_matrix(table: Table) -> bool:
    """Do the first row and the first column name the same nodes, with weights between them?"""
    corner, *labels = table.first_row
    if is_number(corner) or table.cells.height < 2 or (corner and len(labels) < 2):
        return False
    if corner and (is_header(table.first_row[:2]) or _could_be_an_edge(table.first_row)):
        return False
    down = table.column(0)[1:].head(2 * len(labels)).str.to_lowercase()
    if 2 * len({label.lower() for label in labels} & set(down)) <= len(labels):
        return False
    cells = pl.concat(table.cells[1:20, 1:20].get_columns())
    return 10 * (as_weights(cells, table)[1] | (cells == "")).sum() > 7 * len(cells)


def _could_be_an_edge(row: tuple[str, ...]) -> bool:
    return len(row) == 3 and is_number(row[2])


def refuse_bare_matrix(table: Table) -> None:
    """A square of numbers could be a matrix or a short edge list."""
    width = table.cells.width
    if width < 3 or table.cells.height - width not in (0, 1) or is_header(table.first_row):
        return
    if table.cells.height > width and all(map(is_number, table.first_row)):
        return
    columns = [
        as_numbers(cells.replace("", "0"), table.separator) for cells in table.cells[-width:]
    ]
    if any(column.has_nulls() for column in columns):
        return
    are_ids = all(((ends >= 0) & (ends % 1 == 0)).all() for ends in columns[:2])
    if width > 4 or not are_ids or all((column == 0).any() for column in columns[1:]):
        raise InputError(
            "this could be an adjacency matrix or an edge list; set `format` to matrix or edgelist"
        )


def read_matrix(whole: Table) -> Parsed:
    """Labels may stand in the first row and column, in the first row alone, or nowhere."""
    height, width = whole.cells.shape
    corner = whole.first_row[0]
    if height == width + 1 and corner and not is_labelled_matrix(whole):
        body = whole.below_header()
        across = down = _labels(whole, whole.first_row)
    elif is_labelled_matrix(whole) or not (is_number(corner) or _is_bare(whole)):
        body = whole.below_header()
        across, down = _labels(whole, whole.first_row[1:]), body.ids(body.column(0), "row's label")
        body.refuse(~down.is_first_distinct(), down, "the label {} is repeated; keep one row")
        if strays := sorted(set(across) ^ set(down)):
            raise InputError(
                f"in this matrix only a row or only a column has the label {listing(strays)}; "
                "give each node both, spelt alike"
            )
        body = replace(body, cells=body.cells[:, 1:])
    elif height == width:
        body, across = whole, pl.int_range(1, width + 1, eager=True).cast(pl.String)
        down = across
    else:
        raise InputError(f"a matrix must be square, and this has {height} rows of {width} cells")

    cells = pl.concat(body.cells.get_columns())
    filled = ((cells != "") & ((cells != "0") | ("0" in whole.meanings))).arg_true()
    column, row = np.divmod(filled.to_numpy(), len(down))
    weights = read_weights(cells.gather(filled), _at_rows(body, row))
    rows = pl.DataFrame(
        {"source": down.gather(row), "target": across.gather(column), "weight": weights}
    )
    rows = rows.filter(pl.col("weight").ne_missing(0))
    layout = (f"{len(down):,} by {len(down):,}",)
    source, target = "the row", "the column"
    if simplified(corner) in ("tofrom", "targetsource"):
        raise InputError(
            f"the corner {corner!r} suggests that columns influence rows; "
            "empty it, and set `reverse` if they do"
        )
    return Parsed("matrix", rows, source, target, "the cell", down, layout)


def _is_bare(table: Table) -> bool:
    first = table.column(0)
    return bool((as_weights(first, table)[1] | (first == "")).all())


def _at_rows(table: Table, rows: np.ndarray) -> Table:
    return replace(table, cells=pl.DataFrame(), lines=table.lines.gather(rows))


def _labels(table: Table, names: tuple[str, ...]) -> pl.Series:
    first = _at_rows(table, np.zeros(len(names), dtype=int))
    labels = first.ids(pl.Series(names, dtype=pl.String), "column's label")
    first.refuse(~labels.is_first_distinct(), labels, "the label {} is repeated; keep one column")
    return labels
