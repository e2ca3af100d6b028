"""NetworkX's edge list, in which a row ends in a dictionary: ``a b {'weight': -1}``.

The dictionaries are taken apart by patterns, and never evaluated.
"""

import re
from dataclasses import replace

import polars as pl

from pinfold.formats.raw.bounds import MOST_CELLS, MOST_COLUMNS, refuse_above
from pinfold.formats.readers.attributes import attribute_table, read_attributes
from pinfold.formats.readers.numbered import places
from pinfold.formats.readers.parsed import Parsed
from pinfold.formats.tables.delimited import numbered_lines
from pinfold.network.reading import Reading

_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_PLAIN = r"""[^'"()\[\]{}]"""
_BRACKETS = rf"[(\[{{](?:{_TEXT}|{_PLAIN})*[)\]}}]"
_NESTED = rf"[(\[{{](?:{_TEXT}|{_PLAIN}|{_BRACKETS})*[)\]}}]"
_ENTRY = rf"({_TEXT}): ?({_TEXT}|[\w.]*{_NESTED}|[-+\w.]+)"
_FIRST_ROW = re.compile(r"""[^\n{"]+?([ \t,;])\{(?:['"][^\n]*)?\}[ \t]*(\n|$)""")


def separator_before_dictionary(head: str) -> str | None:
    """What separates the fields, if the text starts with a row of this kind."""
    found = _FIRST_ROW.match(head)
    if not found or (found[1] != " " and head[: found.start(1)].count(found[1]) != 1):
        return None
    return found[1]


def read_dictionaries(text: str, separator: str, reading: Reading, notes: list[str]) -> Parsed:
    lines, comments = numbered_lines(text)
    rows, table = lines["text"].str.strip_chars(), places(lines)
    between = "[ \t]+" if separator == " " else separator
    end = r"(\S+)" if separator == " " else f"([^{separator}]+)"
    dictionary = rf"\{{(?:{_ENTRY}(?:, ?{_ENTRY})*)?\}}"
    table.refuse(
        ~rows.str.contains(f"^{end}{between}{end}{between}{dictionary}$"),
        rows,
        "{} is not two ids and a dictionary; if ids hold spaces, write the file with "
        "delimiter='\\t' or as GraphML",
    )
    hidden = comments["text"].str.contains(rf"^\s*[#%]\S*{between}{end}{between}{dictionary}$")
    places(comments).refuse(
        hidden,
        comments["text"],
        "{} could be a comment or an edge; put a space after the mark, or write GraphML",
    )
    fields = rows.str.extract_groups(f"^{end}{between}{end}{between}(.*)$").struct.unnest()
    ends = [fields["1"].alias("source"), fields["2"].alias("target")]
    whole = attribute_table(ends, _attributes(fields["3"]))
    numbers = pl.concat([whole.lines[:1], lines["line"].cast(whole.lines.dtype)])
    parsed = read_attributes(replace(whole, lines=numbers, unit="line"), reading, notes)
    return replace(parsed, source="field 1", target="field 2", layout=("as NetworkX writes it",))


def _attributes(dictionaries: pl.Series) -> list[pl.Series]:
    """A column for each key."""
    entries = dictionaries.str.extract_all(_ENTRY).to_frame("entry").with_row_index("row")
    entries = entries.explode("entry").drop_nulls()
    key, value = (pl.col("entry").str.extract(_ENTRY, group) for group in (1, 2))
    value = value.str.replace(r"^np\.\w+\((.*)\)$|^np\.(True|False)_$", "${1}${2}")
    entries = entries.select(
        "row",
        key=key.str.slice(1).str.head(-1),
        value=value.replace("None", "").str.replace(r"""^['"](.*)['"]$""", "${1}"),
    )
    keys = entries["key"].n_unique()
    refuse_above(MOST_COLUMNS, keys, "columns")
    refuse_above(MOST_CELLS, keys * len(dictionaries), "cells")
    return [
        pl.repeat("", len(dictionaries), eager=True)
        .scatter(of["row"], of["value"])
        .alias(str(name))
        for (name,), of in entries.group_by("key", maintain_order=True)
    ]
