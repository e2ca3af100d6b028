"""Check a workbook before calamine opens it.

Calamine allocates whatever a sheet's farthest cell asks for, and ends the process if it cannot.
It also gives an empty cell for an error, and for a formula without a value.
"""

import io
import re
import zipfile
from xml.parsers import expat

import numpy as np
import polars as pl

from pinfold.formats.raw.bounds import (
    MOST_BYTES,
    MOST_LEVELS,
    MOST_SHEET_CELLS,
    MOST_SHEET_ROWS,
    refuse_above,
)
from pinfold.formats.raw.decoding import decode_text
from pinfold.formats.raw.packing import zip_member
from pinfold.support.errors import InputError

_TAG = r"<(?:\w+:)?"
_UNCALCULATED = r"<c [^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>"
_FORMULA = rf"\s*{_TAG}f\b[^<>]*>(?:[^<]*</[\w:]+>)?"
_ERROR = rf"""(\st=["'])e(["'](?:[^<>]*[^<>/])?>(?:{_FORMULA})?\s*{_TAG}v>)"""
_SHARED_TEXT = rf"(?s){_TAG}si\b(?:/>|.*?si>)"
_USE_OF_TEXT = rf"""\st=["']s["'][^<>]*>\s*{_TAG}v>\d+"""
_COUNT_OF_TEXTS = r"""\suniqueCount=["']\d*["']"""  # calamine reserves room for as many


def inspected(data: bytes) -> bytes:
    """The workbook, with each error as a text that starts with `SPOILT`."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    refuse_above(MOST_BYTES, size, "bytes when unpacked")
    members = {name: zip_member(archive, name) for name in archive.namelist()}
    names = [name for name, member in members.items() if _is_xml(member, name)]
    parts = pl.Series([decode_text(members[name], []) for name in names], dtype=pl.String)
    if not _all(parts, _UNCALCULATED).str.contains('t="str"').all():
        raise InputError("some formulas have no value yet; open the workbook and save it")
    for part in parts.filter(parts.str.contains("sheetData", literal=True)):
        _refuse_large_sheet(part)
    # A text that is stored once may stand in every cell.
    lengths = _all(parts, _SHARED_TEXT).str.len_bytes().to_numpy()
    uses = _all(parts, _USE_OF_TEXT).str.extract(r"(\d{1,9})$").cast(pl.Int64).to_numpy()
    size = int(lengths[uses[uses < len(lengths)]].sum())
    refuse_above(MOST_BYTES, size, "bytes when unpacked")

    parts = parts.str.replace_all(_ERROR, "${1}str${2}_x0000_").str.replace(_COUNT_OF_TEXTS, "")
    # It is packed anew, so that calamine sees nothing but what was checked.
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as checked:
        for name, part in zip(names, parts.str.replace(r"^<\?xml[^>]*>", ""), strict=True):
            checked.writestr(name, part)
    return saved.getvalue()


def _all(parts: pl.Series, pattern: str) -> pl.Series:
    return parts.str.extract_all(pattern).explode().drop_nulls()


def _is_xml(member: bytes, name: str) -> bool:
    """Pictures are parts too. What calamine needs must be XML, without entities or deep nesting."""

    def refuse_doctype(*_: object) -> None:
        raise InputError("the workbook has a DOCTYPE, and entities are not resolved; save it again")

    if re.search(r"\.(xml|rels)$", name):
        refuse_above(MOST_LEVELS, _depth(member), "levels of nesting")
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(member, True)
    except expat.ExpatError:
        if re.fullmatch(r"xl/(worksheets/)?[^/]*\.xml", name):
            raise
        return False
    return True


def _depth(member: bytes) -> int:
    codes = np.frombuffer(b"<!" + member + b"  ", np.uint8)  # so each mark has a tag and a next
    starts = np.flatnonzero(codes == ord("<"))
    second = codes[starts + 1]
    steps = np.select([second == ord("/"), np.isin(second, list(b"?!"))], [-1, 0], 1)
    empty = np.flatnonzero((codes[:-1] == ord("/")) & (codes[1:] == ord(">")))
    np.subtract.at(steps, starts.searchsorted(empty) - 1, 1)
    return int(steps.cumsum().max(initial=0))


def _refuse_large_sheet(sheet: str) -> None:
    """A row or a cell that does not tell its place follows the one before it."""
    tag, place = pl.col("tag"), pl.col("tag").str.extract(r"""\sr\s*=\s*["']([^"']*)""")
    tags = _all(pl.Series([sheet]), rf"{_TAG}(?:row|c)(?:\s[^<>]*)?/?>").to_frame("tag")
    tags = tags.with_columns(place=place, is_row=tag.str.contains(rf"^{_TAG}row"))
    lacks, is_row = pl.col("place").is_null(), pl.col("is_row")
    most_unplaced = tags.select((lacks & ~is_row).sum().over(is_row.cum_sum()).max()).item() or 0
    if not most_unplaced:
        tags = tags.filter(~is_row & ~tag.str.ends_with("/>"))
    places = tags["place"].drop_nulls()
    rows = places.str.extract(r"(\d*)$").cast(pl.Int64).to_numpy()
    height = int(rows.max(initial=0)) + tags.filter(lacks & is_row).height
    columns = places.str.extract(r"^(\D*)").str.to_uppercase().unique()
    width = max(map(_column_number, columns), default=0) + most_unplaced
    refuse_above(MOST_SHEET_ROWS, height, "rows in a sheet")
    refuse_above(MOST_SHEET_CELLS, height * width, "cells in a sheet")


def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{0,3}", letters):
        raise ValueError(f"{letters[:9]!r} is no column")
    return sum(26**k * (ord(letter) - 64) for k, letter in enumerate(reversed(letters)))
