"""The condensation, made small enough to look at."""

from pydantic import Field

from pinfold.network.kinds import Kind
from pinfold.support.records import Record


class Group(Record):
    """One component, or several that are alike."""

    id: int = Field(description="The number of its first component.")
    node: str = Field(description="The first node of that component.")
    level: int
    last_level: int = Field(description="Higher than `level` only where deep levels are merged.")
    kind: Kind
    leader: bool
    components: int
    nodes: int
    factions: tuple[int, ...] = Field(description="Their sizes, if it is one balanced component.")
    pins: tuple[str, ...] = Field(description="Its pinned nodes.")
    guaranteed: int | None = Field(description="How many of its nodes are; null with no plan.")


class Link(Record):
    """Some component of one group feeds some component of another."""

    source: int
    target: int
    pairs: int = Field(description="How many pairs of components do.")
    sign: int = Field(description="That of all the edges between them; 0 if they have both.")


class Overview(Record):
    """The condensation, with components that are alike merged into groups."""

    groups: tuple[Group, ...]
    links: tuple[Link, ...]
