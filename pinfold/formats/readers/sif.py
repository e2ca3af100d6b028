"""Cytoscape's simple interaction format: a source, a sign and any number of targets."""

import polars as pl

from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.tables.delimited import numbered_lines
from pinfold.formats.tables.headers import is_header
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.weights import as_weights, read_weights
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, listing


def read_sif(text: str, reading: Reading, notes: list[str]) -> Parsed:
    """One tab in the file makes tabs the only separator. A name alone on its line is a node."""
    lines, comments = numbered_lines(text)
    stripped = lines["text"].str.strip_chars()
    separator = "\t" if stripped.str.contains("\t").any() else " "
    fields = stripped.str.extract_all(f"[^{separator}]+").list.eval(
        pl.element()
        .str.strip_chars()
        .str.replace(r'^"(.+)"$', "${1}")
        .filter(pl.element().str.contains(r"\S"))
    )
    rows = pl.DataFrame({"line": lines["line"], "text": stripped, "fields": fields})
    if rows.height and is_header(first := fields[0].to_list()):
        words = Table(pl.DataFrame(), lines["line"], separator, meanings=reading.meanings)
        if not as_weights(pl.Series(first[1:2]), words)[1].all():  # as in "gene1 -> gene2"
            notes.append(f"took {listing(first)} as a header, not as an edge")
            rows = rows[1:]
    count = rows["fields"].list.len()
    table = Table(rows, rows["line"], separator)
    table.refuse(count == 2, rows["text"], "{} needs a source, a sign and a target; mend the row")
    if separator == "\t":
        spaced = (count == 1) & rows["text"].str.contains(r" \S*(->|-\||-?1|ates|its) ")
        table.refuse(spaced, rows["text"], "{} has no tabs, as other lines do; use tabs in all")
    if not (count > 2).any():
        raise InputError(
            "no line has a source, a sign and a target; if this is no SIF, set `format`"
        )

    field = pl.col("fields").list
    edges = rows.filter(count > 2).select(
        "line", source=field.get(0), sign=field.get(1), target=field.slice(2)
    )
    edges = edges.explode("target")
    places = Table(pl.DataFrame(), edges["line"], separator, meanings=reading.meanings)
    if comments["text"].str.contains(r"^\s*[#%]\S+\s+\S+\s+\S+\s*$").any():
        notes.append("skipped lines that start with # or % as comments, though they could be edges")
    weights = read_weights(edges["sign"], places)
    found = edges.select("source", "target", weight=weights)
    layout = ("separated by tabs" if separator == "\t" else "separated by spaces",)
    nodes = rows["fields"].list.first()
    return Parsed("sif", found, "field 1", "each field from 3 on", "field 2", nodes, layout)
