"""Which chart shows what."""

from collections.abc import Callable
from typing import Literal, cast

import altair as alt

from pinfold.network.network import Network, way_to_network
from pinfold.network.roster import require_nodes
from pinfold.plots import budgets, condensation, outcomes
from pinfold.plots.merging import overview
from pinfold.plots.nodes import drawing, scenes
from pinfold.plots.nodes.marks import Marking
from pinfold.plots.views import Framing
from pinfold.results.base import Result
from pinfold.results.curve import Curve
from pinfold.results.excerpt import Excerpts
from pinfold.results.overview import Overview
from pinfold.results.pins import held_states, intervention
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.results.steering import Steering
from pinfold.support.errors import InputError


def plot(
    subject: Network | Curve | SteadyState | Simulation,
    plan: Plan | Steering | SteadyState | None = None,
    *,
    view: Literal["nodes", "components"] | None = None,
    around: str | None = None,
) -> alt.LayerChart:
    """Draw a network, a budget curve, a steady state or a simulation.

    A `plan`, a steering or a steady state marks its pins in its network, and fills the nodes by
    what it says of them. A plan also colours a simulation that ran under it.

    A network of up to 150 nodes is drawn with each one named. Of a larger one you get the strongest
    paths from the pins to their targets or, if there are none, its components. `view` chooses
    between nodes and components, and `around` shows one node with its direct neighbours.

    The result is an Altair chart: a notebook shows it, and its ``save`` writes a file.

    >>> import pinfold
    >>> network = pinfold.generate("paper")
    >>> plot(network, pinfold.plan(network, budget=2)).title.text
    '2 pins guarantee 530 of 1,500 followers, against 0 with no pin'
    """
    framing = Framing.of(view=view, around=around)
    if isinstance(subject, Network):
        _require_about(subject, plan)
        require_nodes(subject, [framing.around] if framing.around else [], "around")
        source = scenes.LocalExcerpts(subject)
        return of_network(source, lambda marks: overview(subject, marks), plan, framing)
    if not isinstance(subject, Curve | SteadyState | Simulation):
        raise InputError(
            f"cannot plot the type {type(subject).__name__}; give a network, alone or with its "
            "plan or steering, or a curve, a steady state or a simulation"
            + ("" if isinstance(subject, Result) else f". For a network, {way_to_network(subject)}")
        )
    framing.require_none()
    if plan and not isinstance(subject, Simulation):
        raise InputError("`plan` marks only a network or a simulation; leave it out")
    if plan and isinstance(subject, Simulation) and intervention(plan) != intervention(subject):
        raise InputError("the simulation did not run under `plan`; simulate with that plan")
    return of_result(subject, plan)


def of_result(result: Result, plan: Result | None) -> alt.LayerChart:
    """A result's own chart. `plan` is the one that it ran under."""
    if isinstance(result, Simulation):
        promises = isinstance(plan, Plan) and intervention(plan) == intervention(result)
        return outcomes.trajectories(result, cast(Plan, plan) if promises else None)
    if isinstance(result, SteadyState):
        return outcomes.limits(result)
    return budgets.chart(cast(Curve, result))


def of_network(
    source: Excerpts,
    components: Callable[[Plan | None], Overview],
    result: Marking | None,
    framing: Framing,
) -> alt.LayerChart:
    """The service has a stored network's excerpts and overview, and never the network."""
    paths = getattr(result, "paths", None)
    if framing.around:
        return drawing.chart(scenes.around(source, framing.around), result)
    if framing.view != "components":
        if scenes.fits(source):
            return drawing.chart(scenes.whole(source), result)
        if paths:
            return drawing.chart(scenes.along(source, paths), result)
        if isinstance(result, SteadyState) and (held := held_states(result.pins, result.leaders)):
            return drawing.chart(scenes.around(source, next(iter(held))), result)
    if framing.view == "nodes":
        raise InputError(
            f"only up to {scenes.MOST_NODES} nodes and {scenes.MOST_EDGES:,} edges are drawn one "
            "by one; name a node as `around`, to see its neighbourhood"
        )
    plan = result if isinstance(result, Plan) else None
    return condensation.chart(components(plan), plan)


def _require_about(network: Network, result: object) -> None:
    if isinstance(result, SteadyState):
        fits = result.nodes.to_frame()["id"].to_list() == network.ids.tolist()
    elif isinstance(result, Plan | Steering):
        fits = result.network.fingerprint == network.fingerprint
    elif result is not None:
        raise InputError("only a plan, a steering or a steady state marks a network; give one")
    if result is not None and not fits:
        raise InputError("`plan` was made for a different network; plan again on this one")
