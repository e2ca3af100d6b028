"""The kinds of job. The commands, the route and the worker's task are all made from this table."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from pinfold.network import Network
from pinfold.options import options_of
from pinfold.planning.explanation import explain
from pinfold.planning.plans import curve, plan
from pinfold.results.base import Result
from pinfold.results.outcomes import Simulation, SteadyState
from pinfold.results.plans import Plan
from pinfold.simulation import simulate
from pinfold.steady import steady_state
from pinfold.validation import Options


@dataclass(frozen=True)
class JobKind:
    name: str
    compute: Callable[..., Result]  # takes the network, then the options
    # The node properties that a result sets, as columns in the order of the network's nodes.
    properties: Callable[[Network, Any], pl.DataFrame] | None
    # The property that is true for the nodes of the job's contained set, if it has one.
    marks: str | None = None

    @property
    def options(self) -> type[Options]:
        return options_of(self.compute)

    @property
    def result(self) -> type[Result]:
        result: type[Result] = inspect.signature(self.compute).return_annotation
        return result

    @property
    def summary(self) -> str:
        return (self.compute.__doc__ or "").partition("\n")[0]

    def run(self, network: Network, options: Mapping[str, Any]) -> Result:
        return self.compute(network, **options)


def _plan_properties(network: Network, result: Plan) -> pl.DataFrame:
    pinned = network.indices([pin.node for pin in result.pins])
    pinned_by = pl.Series([None] * len(network), dtype=pl.String)
    if result.pins:
        pinned_by.scatter(pinned, [pin.leader for pin in result.pins])
    return pl.DataFrame({"guaranteed": network.mask(result.guaranteed), "pinned_by": pinned_by})


def _node_columns(_network: Network, result: SteadyState | Simulation) -> pl.DataFrame:
    return result.nodes.to_frame().drop("id")


JOB_KINDS = {
    kind.name: kind
    for kind in (
        JobKind("plan", plan, _plan_properties, marks="guaranteed"),
        JobKind("steady-state", steady_state, _node_columns, marks="contained"),
        JobKind("simulate", simulate, _node_columns),
        JobKind("curve", curve, None),
        JobKind("explain", explain, None),
    )
}
