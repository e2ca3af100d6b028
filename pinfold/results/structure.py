"""Results about a network's structure."""

from pydantic import Field

from pinfold.results.base import Record, Result
from pinfold.results.origin import Origin
from pinfold.structure import Kind


class Analysis(Result):
    """A network's structure, in counts. Implied loops are not counted as edges."""

    nodes: int
    edges: int
    negative_edges: int
    unknown_sign_edges: int = Field(description="Edges whose sign was assumed.")
    leaders: int
    components: int
    levels: int
    roots: int = Field(description="Level-1 components that are not leaders.")
    cooperative: int
    balanced: int
    unbalanced: int
    origin: Origin | None = Field(default=None, description="How the file was read, if any.")


class Membership(Record):
    """Where a node stands in the structure."""

    id: str
    leader: bool
    component: int
    level: int
    kind: Kind
    faction: int | None = Field(None, description="+1 or -1; null in an unbalanced component.")


class Vertex(Record):
    """A vertex of a condensation: a component or, in the signed one, a faction of it."""

    id: str = Field(description="The component's number, then + or - if this is a faction.")
    component: int
    faction: int | None
    level: int
    kind: Kind
    size: int
    root: bool
    feeds: tuple[str, ...] = Field(description="The vertices that its nodes influence.")
