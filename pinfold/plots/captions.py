"""The words on a chart. A picture travels alone, so it carries the terms of what it claims."""

import re

from pinfold.results.outcome import Outcome
from pinfold.results.plan import Plan
from pinfold.results.planning import Planning
from pinfold.support.errors import counted


def shown(id: str, most: int = 60) -> str:
    """An id as a label: on one line, valid in XML, and unable to end a page's script element."""
    text = id if id.isprintable() else repr(id)
    text = text if len(text) <= most else f"{text[: most - 1]}…"
    return re.sub("<(?=[/!])", "<\N{ZERO WIDTH SPACE}", text)


def interval(bound: float) -> str:
    return f"[-{bound:g},\N{NO-BREAK SPACE}{bound:g}]"


def whole(planning: Planning) -> str:
    """The nodes that count."""
    if planning.targets is None:
        return counted(planning.followers, "follower")
    return counted(planning.targets, "target")


def terms(planning: Planning) -> str:
    bound = max(abs(leader.state) for leader in planning.leaders)
    holds = {
        "structural": "for all initial states, weights and signs",
        "signed": "for all initial states and weights",
        "bounded": f"if all followers start within {interval(planning.follower_bound or 0)}",
        "known": f"for one set of initial states, {planning.initial_states}",
    }[planning.guarantee]
    text = f"{planning.guarantee.title()} guarantee: they end within {interval(bound)} {holds}."
    return text + _assumed(planning.assumed_signs)


def proof(plan: Plan) -> str:
    """What the title of a plan must not hide."""
    if plan.reached is False:
        return "The plan falls short of the share that was asked for."
    if plan.optimal:
        return ""
    if plan.reached:
        return "The plan is not proven cheapest."
    return f"The plan is not proven best: another may guarantee up to {plan.upper_bound:,}."


def guaranteed(plan: Plan) -> str:
    """For a legend beside states that may not be those that the plan assumed."""
    return {
        "bounded": f"Guaranteed if all start within {interval(plan.follower_bound or 0)}",
        "known": "Guaranteed for the plan's initial states",
    }.get(plan.guarantee, "Guaranteed")


def setting(outcome: Outcome) -> str:
    control = "No leader"
    if outcome.leaders:
        control = f"{counted(len(outcome.leaders), 'leader')}, {counted(len(outcome.pins), 'pin')}"
    return f"{control}; initial states {outcome.initial_states}.{_assumed(outcome.assumed_signs)}"


def _assumed(signs: int) -> str:
    return f" This rests on {counted(signs, 'assumed sign')}." if signs else ""
