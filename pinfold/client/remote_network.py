"""A network on the service, with the library's functions as its methods."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from pinfold.client.connection import Connection
from pinfold.client.remote_job import RemoteJob
from pinfold.errors import InputError, ServiceError, listing
from pinfold.formats.detection import parse_network
from pinfold.jobs import JOB_KINDS
from pinfold.network import Network
from pinfold.planning.explanation import explain
from pinfold.planning.plans import curve, plan
from pinfold.reading import Reading
from pinfold.results.structure import Analysis, Membership, Vertex
from pinfold.simulation import simulate
from pinfold.steady import steady_state
from pinfold.store.records import Job, StoredComponent, StoredNetwork, StoredNode

P = ParamSpec("P")
R = TypeVar("R")

BESIDE_AN_EXPORT = {"leaders", "weighting", "unknown_sign"}  # the options that no file carries


def _as_job(
    compute: Callable[Concatenate[Network, P], R],
) -> Callable[Concatenate["RemoteNetwork", P], R]:
    """The same signature and result, computed by a worker."""
    (kind,) = (kind for kind in JOB_KINDS.values() if kind.compute is compute)
    signature = inspect.signature(compute)

    def run(network: "RemoteNetwork", /, *args: P.args, **kwargs: P.kwargs) -> R:
        _, *options = signature.bind(network, *args, **kwargs).arguments.items()
        return cast(R, network.submit(kind.name, **dict(options)).result())

    run.__doc__ = f"{kind.summary} It runs as a job; see `pinfold.{compute.__name__}`."
    return run


class RemoteNetwork:
    """A handle on a stored network. `info` is what the service said of it when it was found."""

    def __init__(self, connection: Connection, info: StoredNetwork) -> None:
        self._connection, self._path = connection, f"networks/{info.id}"
        self.info = info

    def __repr__(self) -> str:
        return f"<Network {self.info.name!r} ({self.info.id}): {self.info.summary.nodes:,} nodes>"

    plan = _as_job(plan)
    curve = _as_job(curve)
    explain = _as_job(explain)
    steady_state = _as_job(steady_state)
    simulate = _as_job(simulate)

    def submit(self, kind: str, **options: Any) -> RemoteJob:
        """Queue a job, and do not wait for it."""
        if kind not in JOB_KINDS:
            raise InputError(f"there is no job kind {kind!r}; choose from {listing([*JOB_KINDS])}")
        body = JOB_KINDS[kind].options.parse(options).model_dump(mode="json", exclude_unset=True)
        job = self._connection.one(Job, "POST", f"{self._path}/jobs", json={"kind": kind, **body})
        return RemoteJob(self._connection, job)

    def analyze(self) -> Analysis:
        return self._refreshed().summary

    def nodes(self, **filters: object) -> Iterator[StoredNode]:
        """The nodes, with what jobs wrote back, as in ``nodes(level=1, guaranteed=True)``."""
        return self._connection.all(StoredNode, f"{self._path}/nodes", **filters)

    def components(self, **filters: object) -> Iterator[StoredComponent]:
        return self._connection.all(StoredComponent, f"{self._path}/components", **filters)

    def condensation(self, *, signed: bool = False) -> Iterator[Vertex]:
        return self._connection.all(Vertex, f"{self._path}/condensation", signed=signed)

    def upstream(self, node: str) -> tuple[str, ...]:
        return self._ids("upstream", node=node)

    def downstream(self, node: str) -> tuple[str, ...]:
        return self._ids("downstream", node=node)

    def contained(self, job: str | None = None) -> tuple[str, ...]:
        """A plan job's guaranteed nodes, or a steady-state job's contained ones."""
        return self._ids("contained", job=job)

    def download(self) -> Network:
        """The network itself, to compute on in this process."""
        info = self._refreshed()
        table = self._connection.request("GET", f"{self._path}/export").content
        options = info.reading.model_dump(include=BESIDE_AN_EXPORT) | {"leaders": info.leaders}
        network = parse_network(table, Reading.parse(options))
        if network.fingerprint != info.fingerprint:
            raise ServiceError("the network changed while it was being downloaded; try again")
        return replace(
            network, reading=info.reading, notes=info.summary.warnings, origin=info.summary.origin
        )

    def delete(self) -> None:
        """Delete it from the service, with its results."""
        self._connection.request("DELETE", self._path)

    def _refreshed(self) -> StoredNetwork:
        self.info = self._connection.one(StoredNetwork, "GET", self._path)
        return self.info

    def _ids(self, route: str, **query: object) -> tuple[str, ...]:
        return tuple(
            node.id for node in self._connection.all(Membership, f"{self._path}/{route}", **query)
        )
