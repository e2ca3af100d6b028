"""The kinds of job. The commands, the route and the worker's task are all made from this table.

It loads none of the mathematics, so the service and its client start without it.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

from pinfold.questions.options import (
    CurveOptions,
    ExplainOptions,
    PlanOptions,
    QuestionOptions,
    SimulateOptions,
    SteadyStateOptions,
)
from pinfold.results.base import Result
from pinfold.results.curve import Curve
from pinfold.results.explanation import Explanation
from pinfold.results.pins import held_states
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState

if TYPE_CHECKING:
    import polars as pl

    from pinfold.network.network import Network

Answer = Callable[["Network", QuestionOptions], Result]


@dataclass(frozen=True)
class JobKind:
    name: str  # also, with _ for -, that of its function and of the module that holds it
    options: type[QuestionOptions]
    result: type[Result]
    # The node properties that a result sets, as columns in the order of the network's nodes.
    properties: Callable[["Network", Any], "pl.DataFrame"] | None = None
    # The property that is true for the nodes of the job's contained set, if it has one.
    marks: str | None = None

    @property
    def function(self) -> str:
        return self.name.replace("-", "_")

    @property
    def summary(self) -> str:
        return self.options.__doc__ or ""

    def load(self) -> Answer:
        module = import_module(f"pinfold.questions.{self.function}")
        return cast(Answer, inspect.unwrap(getattr(module, self.function)))

    def run(self, network: "Network", options: QuestionOptions) -> Result:
        options.check_against(network)
        return self.load()(network, options)


def _plan_properties(network: "Network", result: Plan) -> "pl.DataFrame":
    import polars as pl

    leaders = {pin.node: pin.leader for pin in result.pins}
    return pl.DataFrame(
        {
            "guaranteed": network.mask(result.guaranteed),
            "pinned_by": _column(network, leaders, pl.String()),
            "held_at": _column(network, held_states(result.pins, result.leaders), pl.Float64()),
        }
    )


def _column(network: "Network", values: Mapping[str, Any], kind: "pl.DataType") -> "pl.Series":
    """Null at all other nodes."""
    import polars as pl

    column = pl.Series([None] * len(network), dtype=kind)
    return column.scatter(network.indices(values), list(values.values())) if values else column


def _node_columns(_network: "Network", result: Result) -> "pl.DataFrame":
    return result.to_frame().drop("id")


JOB_KINDS = {
    kind.name: kind
    for kind in (
        JobKind("plan", PlanOptions, Plan, _plan_properties, marks="guaranteed"),
        JobKind("steady-state", SteadyStateOptions, SteadyState, _node_columns, marks="contained"),
        JobKind("simulate", SimulateOptions, Simulation, _node_columns),
        JobKind("curve", CurveOptions, Curve),
        JobKind("explain", ExplainOptions, Explanation),
    )
}
