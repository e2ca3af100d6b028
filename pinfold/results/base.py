"""What all results have in common."""

from typing import Any

import polars as pl
from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Result(Record):
    """Results are stored for good, so a field that is added later needs a default."""

    warnings: tuple[str, ...] = ()

    def to_frame(self) -> pl.DataFrame:
        """The result's table, as a Polars data frame; for one that has none, its counts."""
        return pl.DataFrame([{name: it for name, it in self if isinstance(it, int)}])

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """What a notebook shows."""
        from pinfold.reports import report  # which imports the results

        lines = [report(self, nodes=False), *(f"Warning: {each}" for each in self.warnings)]
        printer.text("\n".join(lines))
