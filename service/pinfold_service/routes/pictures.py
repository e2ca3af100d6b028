"""A network or a result at a glance: the merged condensation, and charts."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import ConfigDict, Field

from pinfold.results.curve import Curve
from pinfold.results.overview import Overview
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.server.records import ConflictError, Job, NotFoundError, StoredNetwork
from pinfold.server.store import jobs, networks, results
from pinfold.server.store.database import Cypher
from pinfold.server.store.merging import overview
from pinfold.support.errors import InputError
from pinfold.support.validation import Options
from pinfold_service.parameters import Db, Stored

router = APIRouter(prefix="/networks/{network}", tags=["pictures"])


class PictureQuery(Options):
    model_config = ConfigDict(defer_build=False)  # FastAPI warns of a deferred query model

    job: str | None = Field(None, description="The job to show. Default: the network alone.")


@router.get("/overview")
def get_overview(db: Db, stored: Stored, query: Annotated[PictureQuery, Query()]) -> Overview:
    """The condensation with alike components merged, and what a plan `job` pins and guarantees."""

    def read(tx: Cypher, network: StoredNetwork) -> Overview:
        return overview(tx, network, _current(tx, network, query.job, "plan"))

    return networks.read_whole(db, stored, read, _graph)


@router.get("/plot")
def get_plot(db: Db, stored: Stored, query: Annotated[PictureQuery, Query()]) -> dict[str, Any]:
    """What `--plot` draws for the network or for a `job`, as a Vega-Lite chart with its data."""
    from pinfold.plots import condensation  # Altair would slow every start of the service
    from pinfold.plots.choice import plot

    def read(tx: Cypher, network: StoredNetwork) -> dict[str, Any]:
        job = _current(tx, network, query.job, "plan", "curve", "steady-state", "simulate")
        if job is None or job.kind == "plan":
            plan = _plan(tx, job) if job else None
            return condensation.chart(overview(tx, network, job), plan).to_dict()
        result = results.json_of(tx, job)
        if job.kind == "simulate":
            return plot(Simulation.model_validate_json(result), _plan_behind(tx, job)).to_dict()
        if job.kind == "curve":
            return plot(Curve.model_validate_json(result)).to_dict()
        return plot(SteadyState.model_validate_json(result)).to_dict()

    return networks.read_whole(db, stored, read, _graph)


def _graph(network: StoredNetwork) -> str:
    """Results never change, so only an edit can overtake a picture."""
    return network.graph


def _current(db: Cypher, network: StoredNetwork, job_id: str | None, *kinds: str) -> Job | None:
    if job_id is None:
        return None
    job = jobs.get(db, job_id)
    if job.network != network.id:
        raise NotFoundError(f"job {job.id} belongs to another network, {job.network}")
    if job.kind not in kinds:
        raise InputError(f"`job` is of the kind {job.kind}; name one of: {', '.join(kinds)}")
    if job.stale:
        raise ConflictError(
            f"job {job.id} belongs to revision {job.revision}, and the network has been edited "
            "since; run it again"
        )
    return job


def _plan(db: Cypher, job: Job) -> Plan:
    return Plan.model_validate_json(results.json_of(db, job))


def _plan_behind(db: Cypher, job: Job) -> Plan | None:
    """None unless the job ran under a plan job that is still there."""
    try:
        behind = jobs.get(db, job.options.get("plan") or "")
        return _plan(db, behind) if behind.kind == "plan" else None
    except NotFoundError:
        return None
