"""Tables with one row for each edge."""

import re
from dataclasses import replace

import polars as pl

from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.tables.columns import Columns
from pinfold.formats.tables.headers import named_ends
from pinfold.formats.tables.inference import find_columns
from pinfold.formats.tables.table import COMMENT_MARKS, Table
from pinfold.formats.tables.weights import as_numbers, read_flags, read_weights
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, counted, quoted


def read_edge_list(whole: Table, reading: Reading, notes: list[str]) -> Parsed:
    columns = find_columns(whole, reading.columns, notes)
    table = whole.below_header() if columns.in_first_row else whole
    if table.cells.is_empty():
        raise InputError("the file has a header but no edges")
    if whole.titles and not columns.in_first_row:
        notes.append(f"skipped {quoted(whole.titles[0])} as a title")
    parsed = read_edges(table, columns)
    rows = parsed.rows
    _check_comments(table, rows, notes)
    if any(re.match(r"%\s*bip\b", line) for line in whole.preamble):
        # KONECT numbers each side of a bipartite network from 1.
        rows = rows.with_columns(
            source="left-" + pl.col("source"), target="right-" + pl.col("target")
        )
        notes.append("the file is bipartite, so its ids start with left- and right-")
    if any(re.match(r"(?i)%\s*(sym|bip)\b|#\s*undirected\b", line) for line in whole.preamble):
        rows = rows.with_columns(mutual=True)
    return replace(parsed, rows=rows, layout=("with a header" if columns.header else "no header",))


def read_edges(table: Table, columns: Columns) -> Parsed:
    """The rows below the header, once the columns are known."""
    weights, where = _weights(table, columns)
    rows = {
        "source": table.ids(table.column(columns.source), "source"),
        "target": table.ids(table.column(columns.target), "target"),
        "weight": weights,
    }
    if (mutual := _mutual(table, columns)) is not None:
        rows["mutual"] = mutual
    if (assumed := columns.named("assumedsign")) is not None:
        rows["assumed"] = read_flags(table.column(assumed), table)
    source, target = columns.name(columns.source), columns.name(columns.target)
    return Parsed("edgelist", pl.DataFrame(rows), source, target, where)


def read_topo(whole: Table, reading: Reading, notes: list[str]) -> Parsed:
    """RACIPE's topology: source, target, and 1 for activation or 2 for inhibition."""
    meanings = {"1": 1.0, "2": -1.0, "1.0": 1.0, "2.0": -1.0} | reading.meanings
    if whole.cells.width < 3:
        raise InputError("a topo file has three columns: source, target and type")
    columns = find_columns(whole, reading.columns or ("1", "2", "3"), notes)
    if not reading.columns and all(ends := named_ends(whole.first_row)):
        source, target = ends[0][0], ends[1][0]
        columns = replace(
            columns, source=source, target=target, weight=min({0, 1, 2} - {source, target})
        )
    table = replace(whole.below_header() if columns.in_first_row else whole, meanings=meanings)
    if columns.weight is not None:
        codes = table.column(columns.weight)
        other = (as_numbers(codes, table.separator) > 0) & ~codes.is_in(list(meanings))
        table.refuse(other, codes, "the type {} is neither 1 nor 2; say what it means with `signs`")
    parsed = read_edges(table, columns)
    _check_comments(table, parsed.rows, notes)
    return replace(
        parsed, format="topo", weight=parsed.weight and f"{parsed.weight}, where 2 inhibits"
    )


def _weights(table: Table, columns: Columns) -> tuple[pl.Series, str | None]:
    if columns.flags:
        up, down = (read_flags(table.column(k), table).cast(pl.Float64) for k in columns.flags)
        # With both flags or neither, there is an influence but no sign.
        return (up - down).replace(0, None), " minus ".join(map(columns.name, columns.flags))
    if columns.weight is None:
        return pl.repeat(1.0, table.cells.height, eager=True), None
    weights = read_weights(table.column(columns.weight), table)
    if columns.sign is None:
        return weights, columns.name(columns.weight)
    signs = read_weights(table.column(columns.sign), table)
    where = f"{columns.name(columns.weight)} times {columns.name(columns.sign)}"
    return weights.fill_null(1) * signs, where


def _mutual(table: Table, columns: Columns) -> pl.Series | None:
    """Gephi says in ``Type`` which rows are undirected, and OmniPath in ``is_directed``."""
    for name in ("isdirected", "directed"):
        if (column := columns.named(name)) is not None:
            return ~read_flags(table.column(column), table)
    if (column := columns.named("type")) is not None:
        return table.column(column).str.to_lowercase().is_in(["undirected", "mutual"])
    return None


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
