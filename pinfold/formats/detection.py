"""Which format a file has, and so which reader. Content counts before the name."""

import re
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from pinfold.formats.raw.decoding import decode
from pinfold.formats.raw.packing import Content, unpack
from pinfold.formats.readers.adjacency import is_labelled_matrix, read_matrix, refuse_bare_matrix
from pinfold.formats.readers.edgelist import read_edge_list, read_topo
from pinfold.formats.readers.gml import read_gml
from pinfold.formats.readers.graphml import read_graphml
from pinfold.formats.readers.matrix_market import read_matrix_market
from pinfold.formats.readers.pajek import read_pajek
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.readers.sif import read_sif
from pinfold.formats.tables.delimited import SEPARATORS, read_table
from pinfold.formats.tables.frames import read_parquet
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.workbook import read_sheets
from pinfold.network.network import Network
from pinfold.network.reading import Reading
from pinfold.support.errors import InputError, listing, quoted

_READERS: dict[str, Callable[[str, Reading, list[str]], Parsed]] = {
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "graphml": read_graphml,
    "gml": read_gml,
    "sif": read_sif,
}
_HEAD = 2**16  # the characters that tell the format
_BEGINNINGS = {  # once comments are gone
    "pajek": r"\*(vertices|network)\b",
    "graphml": r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)",
    "gml": r'((Creator|Version)\s+("[^"]*"\s*|[^\s"]+\s+)){0,2}graph\s*\[',
}
_OTHER_FORMATS = {"JSON": r'\s*(\{\s*"|\[\s*[\[{])', "DOT": r"\s*(strict )?(di)?graph[^\n,]*\{"}
_WITHOUT_COLUMNS = ("matrix", "mtx", "pajek", "sif")
_SEPARATORS = {"csv": (";", ","), "tsv": ("\t",)}
_SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}


def parse_network(data: bytes, reading: Reading, name: str = "") -> Network:
    """Read a file's bytes. Its `name` matters only for SIF and topo, which look like any table."""
    notes: list[str] = []
    content = unpack(data, name)
    parsed = _parse(content, reading, notes)
    if reading.columns and parsed.format in _WITHOUT_COLUMNS:
        raise InputError(f"`format` {parsed.format} has no columns to choose; leave out `columns`")
    return replace(parsed, layout=(*content.packings, *parsed.layout)).to_network(reading, notes)


def is_parquet(data: bytes) -> bool:
    return bool(re.match(rb"PAR1[\x00-\x08\x0e-\x1f]", data))


def _parse(content: Content, reading: Reading, notes: list[str]) -> Parsed:
    if content.is_workbook:
        return _parse_workbook(content.data, reading, notes)
    if reading.sheet is not None:
        raise InputError("this is no workbook; leave out `sheet`")
    if is_parquet(content.data):
        return parse_table(read_parquet(content.data), "Parquet", reading, notes)
    text = decode(content.data, notes, reading.encoding)
    format = reading.format or _text_format(text, content.suffix, reading)
    if format in _READERS:
        return _READERS[format](text, reading, notes)
    table = read_table(text, _SEPARATORS.get(format or "", SEPARATORS))
    layout = f"separated by {_SEPARATOR_NAMES[table.separator]}"
    return parse_table(table, layout, reading.model_copy(update={"format": format}), notes)


def _text_format(text: str, suffix: str, reading: Reading) -> str | None:
    if re.match(r"\s*%%?MatrixMarket", text, re.IGNORECASE):
        return "mtx"
    head = re.sub(r"(?m)^[ \t]*[%#].*", "", text[:_HEAD]).lstrip()
    for format, beginning in _BEGINNINGS.items():
        if re.match(beginning, head, re.IGNORECASE):
            return format
    for format, beginning in _OTHER_FORMATS.items():
        if re.match(beginning, head):
            raise InputError(f"this looks like {format}; save it as a table or as GraphML")
    return suffix if suffix == "topo" or (suffix == "sif" and not reading.columns) else None


def parse_table(table: Table, layout: str, reading: Reading, notes: list[str]) -> Parsed:
    """A table, from wherever it came, as an edge list or a matrix."""
    if reading.format in _READERS:
        raise InputError(f"this is a table, not {reading.format}; leave out `format`")
    if table.cells.width < 2:
        raise InputError("the table has one column; each row needs a source and a target")
    table = replace(table, meanings=reading.meanings)
    is_open = not reading.columns and reading.format in (None, "csv", "tsv")
    if reading.format == "topo":
        parsed = read_topo(table, reading, notes)
    elif reading.format == "matrix" or (is_open and is_labelled_matrix(table)):
        parsed = read_matrix(table)
    else:
        if is_open:
            refuse_bare_matrix(table)
        parsed = read_edge_list(table, reading, notes)
    titles = [f"below the title {quoted(title)}" for title in table.titles[:1]]
    return replace(parsed, layout=(layout, *parsed.layout, *titles))


def _parse_workbook(data: bytes, reading: Reading, notes: list[str]) -> Parsed:
    sheets = read_sheets(data, reading.sheet)
    names = {name.lower(): name for name in sheets}
    tables = [name for name in sheets if sheets[name].cells.width > 1] or list(sheets)
    if len(tables) > 1 and "edges" not in names:
        raise InputError(f"the workbook has the sheets {listing(tables, 12)}; set `sheet`")
    name = names.get("edges") or tables[0]
    parsed = parse_table(sheets[name], f"Excel sheet {quoted(name)}", reading, notes)
    unread = [other for other in sheets if other != name]
    if names.get("nodes") in unread:
        listed = sheets[names["nodes"]].below_header()
        ids = listed.column(0).filter(listed.column(0) != "")
        # Only ids that the edges use show the column to be the nodes' ids.
        if pl.concat([parsed.rows["source"], parsed.rows["target"]]).is_in(ids.implode()).all():
            parsed = replace(parsed, nodes=listed.ids(listed.column(0), "node"))
            unread.remove(names["nodes"])
    if unread:
        notes.append(f"read the sheet {quoted(name)}, and not {listing(unread)}; see `sheet`")
    return parsed
