"""Which chart shows what."""

import altair as alt

from pinfold.network.network import Network, way_to_network
from pinfold.plots import budgets, condensation, outcomes
from pinfold.plots.merging import overview
from pinfold.results.base import Result
from pinfold.results.curve import Curve
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.results.steering import AnyPlan, Steering
from pinfold.support.errors import InputError


def plot(
    subject: Network | Curve | SteadyState | Simulation, plan: AnyPlan | None = None
) -> alt.LayerChart:
    """Draw a network's condensation, a budget curve, a steady state or a simulation.

    A `plan` marks its pins and guaranteed nodes in its network, or in a simulation that ran under
    it. The result is an Altair chart: a notebook shows it, and its ``save`` writes a file.

    >>> import pinfold
    >>> network = pinfold.generate("paper")
    >>> plot(network, pinfold.plan(network, budget=2)).title.text
    '2 pins guarantee 530 of 1,500 followers, against 0 with no pin'
    """
    if isinstance(subject, Network):
        if isinstance(plan, Steering):
            raise InputError("a steering guarantees no nodes to mark; plot a simulation under it")
        if plan and plan.network.fingerprint != subject.fingerprint:
            raise InputError("`plan` was made for a different network; plan again on this one")
        return condensation.chart(overview(subject, plan), plan)
    if isinstance(subject, Simulation):
        if plan and (plan.leaders, plan.pins) != (subject.leaders, subject.pins):
            raise InputError("the simulation did not run under `plan`; simulate with that plan")
        return outcomes.trajectories(subject, plan if isinstance(plan, Plan) else None)
    if not isinstance(subject, Curve | SteadyState):
        raise InputError(
            f"cannot plot the type {type(subject).__name__}; give a network, alone or with its "
            "plan, or a curve, a steady state or a simulation"
            + ("" if isinstance(subject, Result) else f". For a network, {way_to_network(subject)}")
        )
    if plan:
        raise InputError("`plan` marks only a network or a simulation; leave it out")
    return budgets.chart(subject) if isinstance(subject, Curve) else outcomes.limits(subject)
