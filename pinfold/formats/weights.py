"""From cells to numbers and signs."""

import polars as pl

from pinfold.formats.table import Table
from pinfold.validation import LARGEST_NUMBER

POSITIVE = ("+", "->", "positive", "activates", "activation", "stimulation")
NEGATIVE = ("-", "-|", "negative", "inhibits", "inhibition", "represses", "repression")
UNKNOWN = ("?", "unknown")

_SIGNS = dict.fromkeys(POSITIVE, 1.0) | dict.fromkeys(NEGATIVE, -1.0)


def as_numbers(cells: pl.Series, separator: str) -> pl.Series:
    """Null where a cell is no number. Commas are decimal where semicolons separate."""
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.has_nulls():
        cells = cells.str.replace("\N{MINUS SIGN}", "-", literal=True)
        if separator == ";":
            cells = cells.str.replace(",", ".", literal=True)
        numbers = cells.cast(pl.Float64, strict=False)
    return numbers


def as_weights(cells: pl.Series, separator: str) -> tuple[pl.Series, pl.Series]:
    """The weights, null where the sign is unknown, and which cells were understood."""
    numbers = as_numbers(cells, separator)
    if not numbers.has_nulls():
        return numbers, numbers.is_not_null()
    words = cells.str.to_lowercase().str.replace("\N{MINUS SIGN}", "-", literal=True)
    weights = numbers.fill_null(words.replace_strict(_SIGNS, default=None, return_dtype=pl.Float64))
    return weights, weights.is_not_null() | words.is_in(UNKNOWN)


def refuse_infinite(table: Table, numbers: pl.Series, cells: pl.Series, what: str) -> None:
    table.refuse(
        numbers.is_nan() | (numbers.abs() > LARGEST_NUMBER),
        cells,
        f"the {what} {{}} is not a finite number of at most {LARGEST_NUMBER:g}; mend the row",
    )
