"""Data frames and Parquet files as tables."""

import io
from typing import Any

import polars as pl

from pinfold.formats.raw.bounds import MOST_BYTES, MOST_CELLS, MOST_LINES, refuse_above
from pinfold.formats.tables.table import Table
from pinfold.support.errors import InputError


def read_parquet(data: bytes) -> Table:
    try:
        scan = pl.scan_parquet(io.BytesIO(data))
        rows = scan.select(pl.len()).collect().item()
        plain = [name for name, kind in scan.collect_schema().items() if not kind.is_nested()]
        refuse_above(MOST_LINES, rows, "rows")
        refuse_above(MOST_CELLS, rows * len(plain), "cells")
        frame = scan.select(pl.selectors.by_name(plain)).collect()
        # A value that is stored once may stand in every row.
        sizes = (
            texts.str.len_bytes().cast(pl.Int64).sum() for texts in frame.select(pl.col(pl.String))
        )
        refuse_above(MOST_BYTES, int(sum(sizes)), "bytes when unpacked")
        return frame_table(frame)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"the Parquet file is damaged ({cause}); write it again") from None


def frame_table(frame: Any) -> Table:
    """A Polars or pandas frame, with its names as the first row."""
    if not isinstance(frame, pl.DataFrame):
        if not hasattr(frame, "isna") or not hasattr(frame, "columns"):
            raise InputError(f"expected a Polars or pandas data frame, got {type(frame).__name__}")
        columns = [_from_pandas(str(name), values) for name, values in frame.items()]
    else:
        columns = [as_text(column) for column in frame if not column.dtype.is_nested()]
    if not columns:
        raise InputError("the table has no columns")
    return Table.of_columns(columns, "row")


def _from_pandas(name: str, values: Any) -> pl.Series:
    """By way of NumPy, as Polars would need PyArrow."""
    array = values.to_numpy()
    if array.dtype.kind in "biuf":
        return as_text(pl.Series(name, array))
    text = pl.Series(name, values.astype(str).tolist(), dtype=pl.String, strict=False)
    return text.set(pl.Series(values.isna().to_numpy()), None)


def as_text(column: pl.Series) -> pl.Series:
    if column.dtype.is_float():  # the id 7.0 in one column is the id 7 in the other
        return column.cast(pl.Float64).fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if column.dtype in (pl.Duration, pl.Object):
        return pl.Series(column.name, [str(value) for value in column], dtype=pl.String)
    return column.cast(pl.String)
