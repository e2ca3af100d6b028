"""The leaders, pins and initial states that a question's options describe."""

from collections.abc import Mapping

import numpy as np

from pinfold.dynamics.control import Control, lay_over
from pinfold.dynamics.limits import Limit
from pinfold.dynamics.start import Start, initial_states
from pinfold.network.network import Network
from pinfold.questions.options import ControlOptions, StartOptions
from pinfold.results.base import UNUSED_WEIGHTS
from pinfold.results.outcome import Outcome
from pinfold.results.text import rounded_up

ACCEPTABLE_ERROR = 1e-8  # relative to the largest state


def control_of(
    network: Network,
    options: ControlOptions,
    states: Mapping[str, float] | None = None,
    *,
    needs_leader: bool = False,
) -> Control:
    """`states` may give those of declared leaders."""
    return lay_over(
        network,
        plan=options.plan,
        pin=options.pin,
        strength=options.pin_strength,
        leader_states=options.leader_states,
        states=states,
        needs_leader=needs_leader,
    ).holding(options.hold or {})


def start_of(control: Control, options: StartOptions) -> Start:
    return initial_states(
        control, options.states, options.default_state, options.seed, options.follower_bound
    )


def weight_notes(network: Network) -> list[str]:
    """For a result that depends on the weights."""
    magnitudes = np.abs(network.weights)
    if network.reading.weighting != "uniform" or (magnitudes == magnitudes[:1]).all():
        return []
    return [
        f"the weights' magnitudes, from {magnitudes.min():g} to {magnitudes.max():g}, "
        f"{UNUSED_WEIGHTS}; to use them, read the network with `weighting` weighted"
    ]


def outcome_of(
    control: Control, start: Start, ends: Limit, options: StartOptions, *notes: str
) -> Outcome:
    """What a steady state or a simulation ran under, and what to beware of."""
    warnings, plan, error = list(control.network.notes), options.plan, ends.error.max()
    farthest = np.abs(start.states).max()
    if plan and plan.follower_bound is not None and farthest > plan.follower_bound:
        warnings.append(
            f"the plan holds for followers that start within {plan.follower_bound:g} of 0, and "
            "these start further out; give states or a `follower_bound` within that"
        )
    if options.pin_strength != 1 and not options.pin:
        warnings.append("`pin_strength` has no bearing here; it is that of `pin`")
    if error > ACCEPTABLE_ERROR * max(farthest, control.bound or 0):
        warnings.append(
            "the network settles so slowly that the solve missed its tolerance: "
            f"a steady state may be off by up to {rounded_up(error, 3)}"
        )
    return Outcome(
        bound=control.bound,
        leaders=control.leaders,
        pins=control.pins,
        initial_states=start.origin,
        assumed_signs=int(control.network.assumed.sum()),
        warnings=(*warnings, *notes, *weight_notes(control.network)),
    )
