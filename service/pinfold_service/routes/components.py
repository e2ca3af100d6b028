"""Components and condensations."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from pinfold.results.structure import Vertex
from pinfold.store import components
from pinfold.store.records import Page, StoredComponent
from pinfold.structure import Kind
from pinfold_service.parameters import Db, Index, NumberedPaging, Stored

router = APIRouter(prefix="/networks/{network}", tags=["components"])


class ComponentQuery(NumberedPaging):
    level: Index | None = None
    kind: Kind | None = None
    root: bool | None = None


class CondensationQuery(NumberedPaging):
    signed: bool = Field(False, description="A vertex for each faction, not each component.")


@router.get("/components")
def list_components(
    db: Db, stored: Stored, query: Annotated[ComponentQuery, Query()]
) -> Page[StoredComponent]:
    """The strongly connected components that match all the given filters, by level."""
    return components.page(db, stored, query.filters, query.limit, query.after)


@router.get("/components/{component}")
def get_component(db: Db, stored: Stored, component: Index) -> StoredComponent:
    """One component. Its members are at `nodes?component=`."""
    return components.get(db, stored, component)


@router.get("/condensation")
def condensation(
    db: Db, stored: Stored, query: Annotated[CondensationQuery, Query()]
) -> Page[Vertex]:
    """The vertices of either condensation, each with those that it feeds."""
    return components.condensation(db, stored, query.limit, query.after, signed=query.signed)
