"""Read a sheet of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from typing import Any
from xml.parsers import expat

import polars as pl

from pinfold.formats.raw.bounds import (
    MOST_BYTES,
    MOST_LEVELS,
    MOST_SHEET_CELLS,
    MOST_SHEET_ROWS,
    refuse_above,
)
from pinfold.formats.raw.packing import zip_member
from pinfold.formats.tables.headers import count_titles
from pinfold.formats.tables.table import SPOILT, Table
from pinfold.support.errors import InputError, listing, quoted

_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
_ESCAPE = re.compile("_x(?!0000|[dD][89a-fA-F])([0-9a-fA-F]{4})_")


def read_sheets(data: bytes, chosen: str | None) -> dict[str, Table]:
    """The sheet that is `chosen`, or else all that hold something, by name."""
    from openpyxl import load_workbook

    with _reporting_damage():
        _inspect(zipfile.ZipFile(io.BytesIO(data)))
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets: list[Any] = book.worksheets
        if chosen is not None:
            sheets = [sheet for sheet in sheets if sheet.title.lower() == chosen.lower()]
            if not sheets:
                names = listing(book.sheetnames, 12)
                raise InputError(f"`sheet` is {quoted(chosen)}, but the workbook has {names}")
        found = {sheet.title: dict(_filled_rows(sheet)) for sheet in sheets}
    if not any(found.values()):
        raise InputError("the file has no rows")
    return {name: _table(rows) for name, rows in found.items() if rows}


def _inspect(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    refuse_above(MOST_BYTES, size, "bytes when unpacked")
    for name in archive.namelist():
        part = zip_member(archive, name)
        _inspect_xml(part)
        if _UNCALCULATED.search(part):
            raise InputError("some formulas have no value yet; open the workbook and save it")


def _inspect_xml(part: bytes) -> None:
    """Refuse entities and deep nesting, before openpyxl builds trees of them."""
    depth = 0

    def step(by: int) -> None:
        nonlocal depth
        depth += by
        refuse_above(MOST_LEVELS, depth, "levels of nesting")

    def refuse_doctype(*_: object) -> None:
        raise InputError("the workbook has a DOCTYPE, and entities are not resolved; save it again")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda _name, _attributes: step(1)
    parser.EndElementHandler = lambda _name: step(-1)
    parser.StartDoctypeDeclHandler = refuse_doctype
    with suppress(expat.ExpatError):  # pictures are parts too
        parser.Parse(part, True)


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs write wrong ones, and rows would be lost
    width = filled = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        refuse_above(MOST_SHEET_ROWS, number, "rows in a sheet")
        if cells:
            width, filled = max(width, len(cells)), filled + 1
            refuse_above(MOST_SHEET_CELLS, width * filled, "cells in a sheet")
            if any(row := [_text(cell) for cell in cells]):
                yield number, row


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type in ("d", "e"):
        return f"{SPOILT}{value}"
    if isinstance(value, str):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value).strip()
    return str(value).removesuffix(".0")


def _table(rows: dict[int, list[str]]) -> Table:
    """A table may start anywhere, below titles and comments."""
    numbers = list(rows)
    above = _count_while(
        re.match(r"[#%]\s", rows[k][0]) and not any(rows[k][1:]) for k in numbers[:-1]
    )
    above += count_titles([rows[k] for k in numbers[above : above + 50]])
    titles, numbers = tuple(" ".join(rows[k]).strip() for k in numbers[:above]), numbers[above:]
    columns = (
        [row[k] if k < len(row) else "" for row in map(rows.__getitem__, numbers)]
        for k in range(max(len(rows[number]) for number in numbers))
    )
    cells = pl.DataFrame({str(k): column for k, column in enumerate(columns)})
    used = [k for k, column in enumerate(cells) if (column != "").any()]
    return Table(cells[:, used[0] : used[-1] + 1], pl.Series(numbers), titles=titles, unit="row")


def _count_while(truths: Iterable[object]) -> int:
    return sum(1 for _ in takewhile(bool, truths))


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"the workbook is damaged ({error}); save it again") from None
