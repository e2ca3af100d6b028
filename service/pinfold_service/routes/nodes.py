"""Sets of nodes: by property, upstream, downstream and contained."""

from functools import partial
from typing import Annotated, LiteralString

from fastapi import APIRouter, Query
from pydantic import Field

from pinfold.network.kinds import Kind
from pinfold.results.structure import Membership
from pinfold.server.records import NotFoundError, Page, StoredNetwork, StoredNode
from pinfold.server.store import jobs, nodes, results
from pinfold.server.store.database import Cypher
from pinfold.support.validation import NodeId
from pinfold_service.parameters import Db, Index, NumberedPaging, Stored

router = APIRouter(prefix="/networks/{network}", tags=["nodes"])


class NodePaging(NumberedPaging):
    def source(self, network: StoredNetwork) -> object:
        return network.graph, network.stamps


class NodeQuery(NodePaging):
    id: NodeId | None = None
    component: Index | None = None
    level: Index | None = None
    kind: Kind | None = None
    leader: bool | None = None
    contained: bool | None = None
    guaranteed: bool | None = None


class ReachQuery(NodePaging):
    node: NodeId

    def read(self, way: LiteralString) -> partial[Page[StoredNode]]:
        return partial(nodes.reached, node=self.node, way=way, limit=self.limit, after=self.after)


class ContainedQuery(NumberedPaging):
    job: str | None = Field(None, description="A plan or steady-state job. Default: the latest.")

    def source(self, network: StoredNetwork) -> tuple[str, str | None]:
        return network.graph, self.job or network.contained_job


@router.get("/nodes")
def list_nodes(db: Db, stored: Stored, query: Annotated[NodeQuery, Query()]) -> Page[StoredNode]:
    """The nodes that match all the given filters, by level and component."""
    read = partial(nodes.page, filters=query.filters, limit=query.limit, after=query.after)
    return query.page(db, stored, read)


@router.get("/upstream")
def upstream(db: Db, stored: Stored, query: Annotated[ReachQuery, Query()]) -> Page[StoredNode]:
    """The nodes that influence a node along any path, with its own component."""
    return query.page(db, stored, query.read(nodes.UPSTREAM))


@router.get("/downstream")
def downstream(db: Db, stored: Stored, query: Annotated[ReachQuery, Query()]) -> Page[StoredNode]:
    """The nodes that a node influences along any path, with its own component."""
    return query.page(db, stored, query.read(nodes.DOWNSTREAM))


@router.get("/contained")
def contained(
    db: Db, stored: Stored, query: Annotated[ContainedQuery, Query()]
) -> Page[Membership]:
    """A plan job's guaranteed nodes, or a steady-state job's contained nodes."""

    def read(tx: Cypher, network: StoredNetwork) -> Page[Membership]:
        _, job_id = query.source(network)
        if not job_id:
            raise NotFoundError(
                f"the network has no contained set yet at revision {network.revision}; "
                "run a plan or steady-state job"
            )
        job = jobs.get(tx, job_id)
        if job.network != network.id:
            raise NotFoundError(f"job {job.id} belongs to another network, {job.network}")
        return results.contained(tx, network, job, query.limit, query.after)

    return query.page(db, stored, read)
