"""The plan for a budget, the cheapest plan for a share, and the curve over budgets."""

from typing import Any

import numpy as np

from pinfold.control import lay_over
from pinfold.deadline import Deadline
from pinfold.dynamics import dynamics, initial_states
from pinfold.errors import counted, listing
from pinfold.network import Network
from pinfold.options import (
    Budget,
    Costs,
    CoverShare,
    DefaultState,
    EarlierPlan,
    FollowerBound,
    Forbidden,
    GuaranteeName,
    LeaderStates,
    OptionalBudget,
    Pinned,
    Seed,
    States,
    Targets,
    TimeLimit,
    Values,
    checked,
)
from pinfold.planning.budgets import along_budgets, cheapest
from pinfold.planning.planners import Planner, Question
from pinfold.planning.reasons import main_obstacle, roots_above_missed, unsearched_note
from pinfold.planning.terms import Candidate, Terms, tidy
from pinfold.results.plans import Curve, Plan, Point, Provenance
from pinfold.settling import settling_steps

SLOW = 100_000  # steps

_BY_ROOTS = ("structural", "signed")
_BEARS_ON = {
    "follower_bound": ("bounded", "known"),
    "states": ("known",),
    "default_state": ("known",),
}


@checked
def plan(
    network: Network,
    budget: OptionalBudget = None,
    *,
    cover: CoverShare = None,
    guarantee: GuaranteeName = "structural",
    follower_bound: FollowerBound = None,
    leader_states: LeaderStates = None,
    targets: Targets = None,
    values: Values = None,
    forbidden: Forbidden = (),
    costs: Costs = None,
    pin: Pinned = (),
    plan: EarlierPlan = None,
    states: States = None,
    default_state: DefaultState = None,
    seed: Seed = 0,
    time_limit: TimeLimit = 60,
) -> Plan:
    """Choose the pins that guarantee the most followers, or the cheapest that cover a share.

    A guaranteed follower ends within the leaders' range. `guarantee` says when it counts:

    - ``structural``: every root upstream of it is pinned (Corollary 2).
    - ``signed``: every such root is pinned or decaying.
    - ``bounded``: it ends there from all initial states within `follower_bound`.
    - ``known``: it ends there from the given initial `states`.

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "b", 1), ("b", "c", -1), ("d", "c", 1)])
    >>> best = plan(network, budget=1)
    >>> best.pins, best.guaranteed, best.optimal
    ((Pin(node='a', leader='leader-1'),), ('a', 'b'), True)
    >>> plan(network, cover=1, targets=["c"]).cost
    2
    """
    options, deadline = dict(locals()), Deadline(time_limit)
    question = _question(network, options)
    planner = question.planner(np.inf if budget is None else budget, deadline)
    fields = _described(planner, options)
    if cover is None:
        candidate = planner.best(budget or 0, deadline)
        optimal, reached, least_cost = question.proves(candidate), None, None
        doubt = f"another may guarantee up to {tidy(candidate.bound):,}"
    else:
        found = cheapest(planner, cover, deadline)
        candidate, optimal, reached = found.candidate, found.optimal, found.reached
        least_cost = None if found.least_cost is None else tidy(found.least_cost)
        doubt = f"one of cost {least_cost} may do" if reached else "another may reach `cover`"

    warnings = fields["warnings"]
    unsearched = roots_above_missed(candidate, question.terms, planner.unsearched)
    warnings += unsearched_note(candidate, unsearched if cover is None else planner.unsearched)
    in_the_way = roots_above_missed(
        candidate, question.terms, planner.unpinnable & (reached is False)
    )
    blocking = tuple(network.ids[network.structure.first[in_the_way]])
    if reached is False:
        cause = f": the roots of {listing(blocking)} stand in the way" if blocking else ""
        warnings.append(f"no plan was found that reaches `cover`{cause}; this one comes nearest")
    if not optimal:
        warnings.append(f"the plan holds, but is not proven best: {doubt}")
    steps = settling_steps(candidate.control, dynamics(candidate.control), candidate.guaranteed)
    if steps >= SLOW:
        warnings.append(f"the guarantee is slow to take hold: about {counted(steps, 'step')}")
    return Plan(
        budget=None if budget is None else tidy(budget),
        pins=candidate.control.pins,
        guaranteed=tuple(network.ids[candidate.guaranteed]),
        optimal=optimal,
        settling_steps=steps,
        obstacle=main_obstacle(candidate, question.terms) if guarantee in _BY_ROOTS else None,
        cover=cover,
        reached=reached,
        least_cost=least_cost,
        blocking_roots=blocking,
        network=Provenance(fingerprint=network.fingerprint, reading=network.reading),
        **_amounts(candidate),
        **fields,
    )


@checked
def curve(
    network: Network,
    budget: Budget,
    *,
    guarantee: GuaranteeName = "structural",
    follower_bound: FollowerBound = None,
    leader_states: LeaderStates = None,
    targets: Targets = None,
    values: Values = None,
    forbidden: Forbidden = (),
    costs: Costs = None,
    pin: Pinned = (),
    plan: EarlierPlan = None,
    states: States = None,
    default_state: DefaultState = None,
    seed: Seed = 0,
    time_limit: TimeLimit = 60,
) -> Curve:
    """Find what each budget up to the given one can guarantee.

    The options are those of `plan`. Beyond 200 budgets, they are taken at even steps.

    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")])
    >>> [point.guaranteed_count for point in curve(network, budget=2).points]
    [0, 1, 5]
    """
    options, deadline = dict(locals()), Deadline(time_limit)
    question = _question(network, options)
    planner = question.planner(budget, deadline)
    candidates = along_budgets(planner, budget, deadline)
    points = tuple(
        Point(budget=tidy(each), optimal=question.proves(candidate), **_amounts(candidate))
        for each, candidate in candidates.items()
    )
    fields = _described(planner, options)
    fields["warnings"] += unsearched_note(candidates[budget], planner.unsearched)
    if unproven := sum(not point.optimal for point in points):
        fields["warnings"].append(f"all points hold, but {unproven} are not proven best")
    return Curve(points=points, **fields)


def _question(network: Network, options: dict[str, Any]) -> Question:
    def taken(*names: str) -> dict[str, Any]:
        return {name: options[name] for name in names}

    guarantee = options["guarantee"]
    states = options["states"] if guarantee == "known" else None
    control = lay_over(
        network, **taken("plan", "pin", "leader_states"), states=states, needs_leader=True
    )
    terms = Terms.of(network, **taken("targets", "values", "forbidden", "costs"))
    if guarantee == "known":
        start = initial_states(
            control, **taken("states", "default_state", "seed", "follower_bound")
        )
        return Question(guarantee, control, terms, start=start)
    follower_bound = options["follower_bound"] if guarantee == "bounded" else None
    return Question(guarantee, control, terms, follower_bound)


def _described(planner: Planner, options: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Planning`."""
    question, network = planner.question, planner.question.control.network
    assumed = 0 if question.guarantee == "structural" else int(network.assumed.sum())
    warnings = [*network.notes, *planner.notes]
    for option, guarantees in _BEARS_ON.items():
        if options[option] is not None and question.guarantee not in guarantees:
            warnings.append(f"`{option}` has no bearing here; it needs `guarantee` {guarantees[0]}")
    if assumed:
        warnings.append(f"this guarantee rests on {counted(assumed, 'assumed sign')}")
    return {
        "guarantee": question.guarantee,
        "leaders": question.control.leaders,
        "pins_in_place": question.control.pins,
        "follower_bound": question.follower_bound,
        "initial_states": question.start and question.start.origin,
        "assumed_signs": assumed,
        "followers": len(network) - len(network.leaders),
        "targets": int(question.terms.counted.sum()) if options["targets"] else None,
        "total_value": tidy(question.terms.value.sum()),
        "roots": int(question.control.unpinned_roots.sum()),
        "warnings": warnings,
    }


def _amounts(candidate: Candidate) -> dict[str, Any]:
    return {
        "cost": tidy(candidate.cost),
        "guaranteed_count": int(candidate.guaranteed.sum()),
        "guaranteed_value": tidy(candidate.value),
        "upper_bound": tidy(candidate.bound),
    }
