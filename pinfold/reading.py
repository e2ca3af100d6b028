"""How a network is read: the same options for a file, an upload and a list of edges."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from pinfold.validation import NodeId, Options, comma_separated

Weighting = Literal["uniform", "weighted"]
UnknownSign = Literal["positive", "negative", "drop", "error"]
Format = Literal["edgelist", "csv", "tsv"]


def _leaders(value: object) -> object:
    return value if isinstance(value, str) and value == "sources" else comma_separated(value)


class Reading(Options):
    """The options that turn rows into a network. A plan records them."""

    reverse: bool = Field(
        default=False, description="Flip every edge, as ratings need: u trusts v."
    )
    undirected: bool = Field(default=False, description="Let every row act in both directions.")
    weighting: Weighting = Field(
        default="uniform",
        description="Weigh a node's incoming edges alike, or by their magnitudes.",
    )
    unknown_sign: UnknownSign = Field(
        default="positive",
        description="What to do with an edge whose rows give no sign, or cancel.",
    )
    format: Format | None = Field(
        default=None, description="The file's format; by default detected."
    )
    columns: Annotated[
        Annotated[tuple[str, ...], Field(min_length=2, max_length=3)] | None,
        BeforeValidator(comma_separated),
    ] = Field(default=None, description="The source, target and weight columns, by name or from 1.")
    leaders: Annotated[tuple[NodeId, ...] | Literal["sources"], BeforeValidator(_leaders)] = Field(
        default=(),
        description="The leaders' ids, or 'sources' for all nodes that nothing influences.",
    )
