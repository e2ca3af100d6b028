"""Networks and tables of node values, from and to files."""

import gzip
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pinfold.assembly import assemble
from pinfold.errors import InputError
from pinfold.formats.edgelist import read_edge_list, write_edge_list
from pinfold.formats.table import read_table
from pinfold.formats.text import decode
from pinfold.formats.weights import as_numbers, refuse_infinite
from pinfold.network import Network
from pinfold.reading import Format, Reading, UnknownSign, Weighting


def read_network(
    path: str | os.PathLike[str],
    *,
    leaders: Sequence[str] | Literal["sources"] = (),
    reverse: bool = False,
    undirected: bool = False,
    weighting: Weighting = "uniform",
    unknown_sign: UnknownSign = "positive",
    format: Format | None = None,
    columns: Sequence[str] | None = None,
) -> Network:
    """Read a delimited edge list, with or without a header, comments or gzip.

    A row ``u,v,w`` says that u influences v with weight w. Ratings, where u trusts v, run the
    other way and need `reverse`. The options are those of the command line.
    """
    reading = Reading.parse({name: value for name, value in locals().items() if name != "path"})
    with naming(path):
        return parse_network(Path(path).read_bytes(), reading)


def parse_network(data: bytes, reading: Reading) -> Network:
    notes: list[str] = []
    rows = read_edge_list(decode(data, notes), reading, notes)
    return assemble(rows, reading, notes)


def write_network(network: Network, path: Path) -> None:
    """Write CSV, or tab-separated text for a ``.tsv``, and gzip it for a ``.gz``."""
    data = write_edge_list(network, "\t" if ".tsv" in path.suffixes else ",").encode()
    with naming(path):
        path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)


def read_node_values(path: Path, what: str) -> dict[str, float]:
    """Read a table of two columns, the node and its number, with or without a header."""
    with naming(path):
        table = read_table(decode(path.read_bytes(), []))
        if table.cells.width != 2:
            raise InputError(f"expected the two columns node,{what}, found {table.cells.width}")
        first = [name.lower() for name in table.first_row]
        if first[0] == what:
            raise InputError(f"line {table.lines[0]}: the columns must be in the order node,{what}")
        named = first[0] in ("node", "id", "name") or first[1] in (what, "value")
        if named and as_numbers(table.column(1)[:1], table.separator).has_nulls():
            table = table.below_header()
        nodes, cells = table.cells
        numbers = as_numbers(cells, table.separator)
        table.refuse(nodes == "", nodes, "the node is empty; give its id, or remove the row")
        table.refuse(~nodes.is_first_distinct(), nodes, "node {} is repeated; keep one row")
        cause = f"the {what} {{}} is not a number; mend the row, or name the columns node,{what}"
        table.refuse(numbers.is_null(), cells, cause)
        refuse_infinite(table, numbers, cells, what)
        return dict(zip(nodes, numbers, strict=True))


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name in front of whatever goes wrong with it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
