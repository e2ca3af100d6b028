"""Keep a spreadsheet from running an id in a CSV file as a formula.

Such an id gets an apostrophe in front. So does one that already has apostrophes before its
first character, so taking one off again always gives the id back.
"""

import polars as pl


def guard(ids: pl.Series) -> pl.Series:
    """
    >>> guard(pl.Series(["=SUM(A1)", "'=1", "'a"])).to_list()
    ["'=SUM(A1)", "''=1", "'a"]
    """
    return ids.str.replace(r"^('*[=+\-@])", "'${1}")


def unguard(ids: pl.Series) -> pl.Series:
    return ids.str.replace(r"^'('*[=+\-@])", "${1}") if ids.str.starts_with("'").any() else ids
