"""Cytoscape's edge table, which has both ends in one cell: ``a (activates) b``."""

from dataclasses import replace

import polars as pl

from pinfold.formats.tables.headers import is_header, simplified
from pinfold.formats.tables.table import Table

_MIDDLE = r" \(([^()]+)\) "


def with_ends(table: Table) -> Table | None:
    """The table with a source and a target in place of its edges' names, if it is of that kind."""
    header = [simplified(name) for name in table.first_row]
    if is_header(table.first_row) or {"suid", "interaction", "sharedname"}.isdisjoint(header):
        return None
    body = table.below_header()
    kinds = [header.index(name) for name in ("interaction", "sharedinteraction") if name in header]
    for column in (header.index(name) for name in ("name", "sharedname") if name in header):
        names = body.column(column)
        if not names.head(1).str.contains(r". \(.+\) .").any():
            continue
        ends = names.str.replace_all(_MIDDLE, "\0").str.split("\0")
        for kind in kinds:  # it tells the middle apart from brackets in an id
            around = names.str.split(" (" + body.column(kind) + ") ")
            ends = around.zip_with(around.list.len() == 2, ends)
        body.refuse(
            ends.list.len() != 2,
            names,
            "the name {} does not tell the edge's ends; add the columns source and target",
        )
        found = {"source": ends.list.first(), "target": ends.list.last()}
        if not kinds:
            found["interaction"] = names.str.extract(_MIDDLE)
        added = (pl.Series(name, [name]).append(it.str.strip_chars()) for name, it in found.items())
        return replace(table, cells=table.cells.drop(names.name).with_columns(added))
    return None
