"""Which picture is asked for. It loads no chart, so that options can be checked at once."""

from typing import Literal

from pydantic import Field

from pinfold.results.base import Result
from pinfold.results.curve import Curve
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.results.steering import Steering
from pinfold.results.structure import Analysis
from pinfold.support.errors import InputError
from pinfold.support.validation import NodeId, Options

ON_THE_NETWORK = (Analysis, Plan, Steering, SteadyState)
DRAWN = (*ON_THE_NETWORK, Curve, Simulation)


class Framing(Options):
    """How much of a network a picture shows."""

    view: Literal["nodes", "components"] | None = Field(
        None, description="Draw each node, or the components. Default: nodes, if they are few."
    )
    around: NodeId | None = Field(None, description="Instead, draw this node and its neighbours.")

    @property
    def is_given(self) -> bool:
        return bool(self.view or self.around)

    def require_none(self) -> None:
        if self.is_given:
            raise InputError(
                "`view` and `around` frame only a picture of the network; leave them out"
            )

    def shows_network(self, result: Result | None) -> bool:
        """A steady state has a chart of its own, unless it asks what some holds move."""
        if isinstance(result, SteadyState):
            return self.is_given or result.movers is not None
        return result is None or isinstance(result, ON_THE_NETWORK)
