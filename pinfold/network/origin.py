"""How a network was read, so that a misreading can be seen."""

from typing import Literal

from pydantic import Field

from pinfold.support.records import Record


class Origin(Record):
    """What was taken from a file, and what became of its rows."""

    format: str = Field(description="As the option `format` names it, or 'networkx'.")
    layout: str = Field(description="For people: packing, encoding, separator and header.")
    source: str = Field(description="Where the edges' sources stood, before any `reverse`.")
    target: str
    weight: str | None = Field(description="Where their weights stood; null if all are 1.")
    direction: Literal["directed", "undirected", "mixed"]
    reversed: bool
    rows: int = Field(description="The edges as the file lists them.")
    merged_rows: int = Field(description="Rows that were added to an earlier one of their pair.")
    skipped_rows: int = Field(description="Rows of weight 0, which are no edge.")
    unknown_sign_rows: int
    arrows: str | None = Field(
        default=None, description="The column that says which way each row acts, if any."
    )
    passed_over: tuple[str, ...] = Field(
        default=(), description="The columns, attributes or arrays that were not read."
    )
