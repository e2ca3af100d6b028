"""Pajek's networks and projects: vertices, and then arcs, edges, their lists or a matrix."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pinfold.formats.raw.bounds import refuse_above
from pinfold.formats.readers.attributes import labels_or_ids
from pinfold.formats.readers.numbered import count, field, indices, numerals, places, split_lines
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.readers.parts import choose_part, part_layout
from pinfold.formats.tables.weights import read_weights, says_negative
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, listing, quoted

_MOST_SECTIONS = 1_000
_ABOUT_NODES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Section(NamedTuple):
    name: str
    line: int
    arguments: list[str]
    body: pl.DataFrame


def read_pajek(text: str, reading: Reading, notes: list[str]) -> Parsed:
    networks = _networks(split_lines(text))
    titles = [title for title, _ in networks]
    chosen = choose_part(titles, reading.part, "network")
    vertices, *others = networks[chosen][1]
    ids = _vertices(vertices.body, count("".join(vertices.arguments[:1])), notes)
    first_mode = count(vertices.arguments[1]) if vertices.arguments[1:] else 0
    sections: dict[str, list[pl.DataFrame]] = {}
    for name, line, _, body in others:
        rows = _section(name, line, body, len(ids), first_mode, reading)
        sections.setdefault(name, []).append(rows.with_columns(mutual=name.startswith("*edges")))
    if not sections:
        raise InputError("found no *Arcs, *Edges or *Matrix; the file may be cut short")
    relations = {" ".join(each.arguments) for each in others if each.arguments[1:]}
    if len(relations) > 1:
        notes.append(
            f"the relations {listing(sorted(relations))} were summed, each as its values say"
        )
    rows = pl.concat([part for parts in sections.values() for part in parts])
    rows = rows.with_columns(source=ids.gather(rows["source"]), target=ids.gather(rows["target"]))
    ends = (
        ("the row", "the column") if "*matrix" in sections else ("the first vertex", "the second")
    )
    layout = (*part_layout(titles, chosen, "network"), *sections)
    return Parsed("pajek", rows, *ends, "the value", ids, layout)


def _networks(lines: pl.DataFrame) -> list[tuple[str, list[_Section]]]:
    """Each network's title and its sections, of which the first is *Vertices."""
    starts = field(lines, 0).str.starts_with("*").arg_true().to_list()
    refuse_above(_MOST_SECTIONS, len(starts), "sections")
    if starts[:1] != [0]:
        raise InputError("a Pajek file starts with *Vertices; if this is none, set `format`")
    networks: list[tuple[str, list[_Section]]] = []
    title, in_network = "", True
    for start, stop in zip(starts, [*starts[1:], lines.height], strict=True):
        line, _, (name, *arguments) = lines.row(start)
        section = _Section(name.lower(), line, arguments, lines[start + 1 : stop])
        if section.name == "*network" or section.name in _ABOUT_NODES:
            title, in_network = " ".join(arguments).strip('"'), section.name == "*network"
        elif section.name == "*vertices":
            networks += [(title, [section])] * in_network
            title = ""
        elif not networks:
            raise InputError(f"line {line}: {quoted(name)} comes before *Vertices; move it below")
        else:
            networks[-1][1].append(section)
    if not networks:
        raise InputError("found no *Vertices of a network; the file may be cut short")
    return networks


def _vertices(lines: pl.DataFrame, order: int, notes: list[str]) -> pl.Series:
    ids = numerals(order)
    numbers = indices(lines, field(lines, 0), order)
    table = places(lines)
    table.refuse(~numbers.is_first_distinct(), lines["text"], "{} repeats a vertex; keep one line")
    labels = field(lines, 1)
    unclosed = labels.str.starts_with('"') & ~labels.str.contains('^".*"$')
    table.refuse(unclosed, lines["text"], "{} has broken quotes; close the label")
    labels = labels.str.replace('^"(.*)"$', "${1}").str.strip_chars().replace("", None)
    labelled = ids.clone().scatter(numbers, labels.fill_null(ids.gather(numbers)))
    return labels_or_ids(labelled, ids, notes)


def _section(
    name: str, line: int, lines: pl.DataFrame, order: int, first_mode: int, reading: Reading
) -> pl.DataFrame:
    """Rows with node indices as their ends."""
    if name in ("*arcs", "*edges"):
        # Drawing options, such as "c Red", may follow the ends at once.
        cells = field(lines, 2).fill_null("1").str.replace(r"^(?i)(c|w|p|l|s|a|ap|lc|lp)$", "1")
        ends = [indices(lines, field(lines, k), order) for k in (0, 1)]
        weights = read_weights(cells, places(lines, reading.meanings))
        if not (weights < 0).any():
            later = lines.select("line", cell=pl.col("fields").list.slice(3)).explode("cell")
            words = later["cell"].str.strip_chars('"')
            places(later).refuse(
                says_negative(words) | words.is_in(["sign", "-"]),
                words,
                "{} after the value may give a sign; make the value negative, or write GraphML",
            )
    elif name in ("*arcslist", "*edgeslist"):
        lines = lines.filter(pl.col("fields").list.len() > 1)
        lines = lines.with_columns(other=pl.col("fields").list.slice(1)).explode("other")
        ends = [indices(lines, cells, order) for cells in (field(lines, 0), lines["other"])]
        weights = pl.repeat(1.0, lines.height, eager=True)
    elif name == "*matrix":
        cells_of = lines.select("line", "fields").explode("fields")
        height, width = first_mode or order, order - first_mode
        if cells_of.height != height * width or width < 1:
            raise InputError(
                f"line {line}: the matrix has {cells_of.height:,} cells, not {height} by {width}"
            )
        weights = read_weights(cells_of["fields"], places(cells_of, reading.meanings))
        filled = weights.ne_missing(0).arg_true()
        row, column = np.divmod(filled.to_numpy().astype(np.int64), width)
        ends, weights = [pl.Series(row), pl.Series(column + first_mode)], weights.gather(filled)
    else:
        raise InputError(f"line {line}: {quoted(name)} is no section of a Pajek network; remove it")
    return pl.DataFrame({"source": ends[0], "target": ends[1], "weight": weights})
