"""Delimited edge lists: one row for each edge."""

import re

import numpy as np
import polars as pl

from pinfold.errors import InputError, counted
from pinfold.formats.columns import Columns, find_columns, simplified
from pinfold.formats.table import COMMENT_MARKS, SEPARATORS, Table, read_table
from pinfold.formats.weights import as_weights, refuse_infinite
from pinfold.network import Network
from pinfold.reading import Reading

_SEPARATORS = {"csv": (";", ","), "tsv": ("\t",)}


def read_edge_list(text: str, reading: Reading, notes: list[str]) -> pl.DataFrame:
    """The rows for `assemble`."""
    whole = read_table(text, _SEPARATORS.get(reading.format or "", SEPARATORS))
    columns = find_columns(whole, reading.columns)
    table = whole.below_header() if columns.in_first_row else whole
    if table.cells.is_empty():
        raise InputError("the file has a header but no edges")

    ends = {"source": table.column(columns.source), "target": table.column(columns.target)}
    for end, ids in ends.items():
        table.refuse(ids == "", ids, f"the {end} is empty; give it an id, or remove the row")
    rows = pl.DataFrame(ends).with_columns(weight=_weights(table, columns))
    _check_comments(table, rows, notes)
    if columns.weight is None:
        notes.append("there is no weight column, so every edge is positive")

    # KONECT says so in its first comment, and Gephi in a column.
    if any(re.match(r"%\s*sym\b|#\s*Undirected graph", line) for line in whole.preamble):
        rows = rows.with_columns(mutual=True)
    elif "type" in (names := [simplified(name) for name in columns.header or ()]):
        kinds = table.column(names.index("type")).str.to_lowercase()
        rows = rows.with_columns(mutual=kinds == "undirected")
    if "mutual" in rows.columns and rows["mutual"].any():
        notes.append("the file marks edges as undirected, so they act in both directions")
    return rows


def _weights(table: Table, columns: Columns) -> pl.Series:
    if columns.weight is None:
        return pl.Series(np.ones(table.cells.height))
    cells = table.column(columns.weight)
    weights, understood = as_weights(cells, table.separator)
    fix = "mend the row"
    if not understood[0]:
        fix += ", or name the source, target and weight columns with `columns`"
    table.refuse(~understood, cells, f"the weight {{}} is neither a number nor a sign; {fix}")
    refuse_infinite(table, weights, cells, "weight")
    return weights


def _check_comments(table: Table, rows: pl.DataFrame, notes: list[str]) -> None:
    """An id such as #tag at the start of a line would be lost as a comment."""
    separator = r"[ \t]" if table.separator == " " else re.escape(table.separator)
    row_like = rf"^\s*[{COMMENT_MARKS}][^\s{COMMENT_MARKS}].*{separator}"
    suspects = table.comments.filter(pl.col("text").str.contains(row_like))
    if suspects.is_empty():
        return
    if rows["target"].str.contains(f"^[{COMMENT_MARKS}]").any():
        raise InputError(
            f"line {suspects['line'][0]} could be a comment or an edge, as some ids start with "
            "# or %; put such ids in double quotes, and a space after a comment's mark"
        )
    if among_rows := suspects.filter(pl.col("line") > table.lines[0])["line"].to_list():
        notes.append(
            f"skipped {counted(len(among_rows), 'comment')} that could be edges, the first on "
            f"line {among_rows[0]}; put an id that starts with # or % in double quotes"
        )


def write_edge_list(network: Network, separator: str = ",") -> str:
    """The network as a table. A node without edges gets a row of weight 0."""
    ids = pl.Series(network.ids.tolist())
    alone = np.setdiff1d(np.arange(len(network)), np.append(network.sources, network.targets))
    columns = {
        "source": ids.gather(np.append(network.sources, alone)),
        "target": ids.gather(np.append(network.targets, alone)),
        "weight": np.append(network.weights, np.zeros(len(alone))),
    }
    table = pl.DataFrame(columns)
    whole = pl.col("weight").cast(pl.String).str.strip_suffix(".0")
    return table.with_columns(whole).write_csv(separator=separator)
