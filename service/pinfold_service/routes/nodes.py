"""Sets of nodes: by property, upstream, downstream and contained."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from pinfold.results.structure import Membership
from pinfold.store import jobs, nodes, results
from pinfold.store.records import NotFoundError, Page, StoredNode
from pinfold.structure import Kind
from pinfold.validation import NodeId
from pinfold_service.parameters import Db, Index, NumberedPaging, Stored

router = APIRouter(prefix="/networks/{network}", tags=["nodes"])


class NodeQuery(NumberedPaging):
    id: NodeId | None = None
    component: Index | None = None
    level: Index | None = None
    kind: Kind | None = None
    leader: bool | None = None
    contained: bool | None = None
    guaranteed: bool | None = None


class ReachQuery(NumberedPaging):
    node: NodeId


class ContainedQuery(NumberedPaging):
    job: str | None = Field(None, description="A plan or steady-state job. Default: the latest.")


@router.get("/nodes")
def list_nodes(db: Db, stored: Stored, query: Annotated[NodeQuery, Query()]) -> Page[StoredNode]:
    """The nodes that match all the given filters, by level and component."""
    return nodes.page(db, stored, query.filters, query.limit, query.after)


@router.get("/upstream")
def upstream(db: Db, stored: Stored, query: Annotated[ReachQuery, Query()]) -> Page[StoredNode]:
    """The nodes that influence a node along any path, with its own component."""
    return nodes.reached(db, stored, query.node, nodes.UPSTREAM, query.limit, query.after)


@router.get("/downstream")
def downstream(db: Db, stored: Stored, query: Annotated[ReachQuery, Query()]) -> Page[StoredNode]:
    """The nodes that a node influences along any path, with its own component."""
    return nodes.reached(db, stored, query.node, nodes.DOWNSTREAM, query.limit, query.after)


@router.get("/contained")
def contained(
    db: Db, stored: Stored, query: Annotated[ContainedQuery, Query()]
) -> Page[Membership]:
    """A plan job's guaranteed nodes, or a steady-state job's contained nodes."""
    if not (job_id := query.job or stored.contained_job):
        raise NotFoundError("the network has no contained set yet; run a plan or steady-state job")
    job = jobs.get(db, job_id)
    if job.network != stored.id:
        raise NotFoundError(f"job {job.id} belongs to another network, {job.network}")
    return results.contained(db, stored, job, query.limit, query.after)
