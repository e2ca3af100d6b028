"""What `plan` and `curve` share: the problem that their options pose, and how it is restated."""

from pinfold.network.network import Network
from pinfold.planning.amounts import tidy
from pinfold.planning.base import Planner
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.terms import Terms
from pinfold.questions.options import PlanningOptions
from pinfold.questions.setting import control_of, start_of, weight_notes
from pinfold.results.pins import HOLD
from pinfold.results.planning import Planning
from pinfold.support.errors import counted

_BEARS_ON = {
    "follower_bound": ("bounded", "known"),
    "states": ("known",),
    "default_state": ("known",),
}


def problem_of(network: Network, options: PlanningOptions) -> Problem:
    guarantee = options.guarantee
    states = options.states if guarantee == "known" else None
    control = control_of(network, options, states, needs_leader=True)
    terms = Terms.of(network, options.targets, options.values, options.forbidden, options.costs)
    follower_bound = options.follower_bound if guarantee == "bounded" else None
    start = start_of(control, options) if guarantee == "known" else None
    anywhere = options.anywhere or options.pin_strength == HOLD
    return Problem(guarantee, control, terms, follower_bound, start, anywhere)


def restated(
    planner: Planner, best: Candidate, options: PlanningOptions, notes: list[str]
) -> Planning:
    """The question as the result states it. `notes` come after the warnings that it raises."""
    problem, network = planner.problem, planner.problem.control.network
    before = planner.guaranteed(problem.control) & problem.terms.counted
    assumed = 0 if problem.guarantee == "structural" else int(network.assumed.sum())
    warnings = [*network.notes, *planner.notes(best)]
    for option, guarantees in _BEARS_ON.items():
        if getattr(options, option) is not None and problem.guarantee not in guarantees:
            warnings.append(f"`{option}` has no bearing here; it needs `guarantee` {guarantees[0]}")
    if assumed:
        warnings.append(f"this guarantee rests on {counted(assumed, 'assumed sign')}")
    warnings += problem.value_resolution.notes("values")
    if not problem.by_roots:
        warnings += weight_notes(network)
    return Planning(
        guarantee=problem.guarantee,
        leaders=problem.control.leaders,
        pins_in_place=problem.control.pins,
        follower_bound=problem.follower_bound,
        initial_states=problem.start.origin if problem.start else None,
        assumed_signs=assumed,
        followers=len(network) - len(network.leaders),
        targets=int(problem.terms.counted.sum()) if options.targets else None,
        total_value=tidy(problem.terms.value.sum()),
        roots=int(problem.control.unpinned_roots.sum()),
        searched="all" if problem.anywhere else "roots",
        pin_strength=options.pin_strength,
        added_leaders=problem.control.added_leaders,
        unsolved_roots=planner.unsolved_roots(best),
        count_before=int(before.sum()),
        value_before=tidy(problem.terms.value[before].sum()),
        warnings=(*warnings, *notes),
    )
