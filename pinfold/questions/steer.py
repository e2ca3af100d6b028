"""Which few nodes move some targets up or down, and how sure that is."""

import numpy as np
import polars as pl

from pinfold.dynamics.control import Control, lay_over
from pinfold.dynamics.draws import Draws
from pinfold.dynamics.start import initial_states
from pinfold.network.network import Network
from pinfold.numerics.arrays import Floats, Ints
from pinfold.planning.amounts import tidy
from pinfold.planning.credit import ranked_contributions
from pinfold.planning.steering.aim import Aim
from pinfold.planning.steering.search import Steered, steered
from pinfold.planning.steering.singles import RANKED
from pinfold.planning.terms import Terms
from pinfold.questions.options import SteerOptions
from pinfold.questions.public import public
from pinfold.questions.setting import error_notes, weight_notes
from pinfold.results.outcome import NodeChange
from pinfold.results.plan import Provenance
from pinfold.results.steering import SinglePin, Steering, Target
from pinfold.support.deadline import Deadline
from pinfold.support.errors import counted, listing
from pinfold.support.rows import Rows

DOWN_AND_UP = (-1.0, 1.0)
DRAWS = 200
SEARCH_SHARE = 0.7  # of the time, if draws are to follow


@public(SteerOptions)
def steer(network: Network, options: SteerOptions) -> Steering:
    """Choose the pins that move some targets up, and others down, as far as can be.

    A state is read as a deviation from normal: at rest all are 0, an inhibited node is held at -1,
    and a boosted one at 1. The score is the sum of the `up` targets' steady states, less those of
    the `down` targets. With no target, all followers should go up.

    Examples
    --------
    >>> from pinfold import from_edges
    >>> network = from_edges([("a", "b", 1), ("b", "goal", -1), ("c", "goal", 1)])
    >>> best = steer(network, 1, up="goal", forbidden=["a", "c"])
    >>> best.pins, round(best.score, 9), best.targets[0].agreement
    ((Pin(node='b', leader='leader-1', strength='hold'),), 0.5, 1.0)
    """
    deadline, control = Deadline(options.time_limit), _control_of(network, options)
    start = initial_states(control, options.states, options.default_state or 0.0, 0, None)
    aim, wishes = _aim_of(control, start.states, options), options.wishes
    found = steered(aim, options.budget, deadline.part(SEARCH_SHARE if wishes else 0.95))

    after, named = found.after, network.indices(wishes)
    agreement, draws = _agreement(aim, after, named, options, deadline)
    before, change = aim.ends.mean + 0.0, after.ends.change_from(aim.ends)  # no negative zero
    now = np.where(change, after.ends.mean + 0.0, before)
    targets = zip(wishes.items(), before[named], now[named], agreement, strict=True)
    return Steering(
        budget=tidy(options.budget),
        leaders=control.leaders,
        added_leaders=control.added_leaders,
        pin_strength=options.pin_strength,
        pins_in_place=control.pins,
        pins=after.control.pins,
        cost=tidy(aim.cost[after.control.since(control)[0]].sum()),
        score=after.score + 0.0,
        score_before=aim.score + 0.0,
        optimal=found.optimal,
        contributions=ranked_contributions(after.control.pins[len(control.pins) :], found.losses),
        targets=tuple(
            Target(id=node, wish=wish, before=was, after=ends, agreement=share)
            for (node, wish), was, ends, share in targets
        ),
        draws=draws,
        ranking=_ranking(network, found),
        initial_states=start.origin if start.states[~network.is_leader].any() else "all 0, at rest",
        assumed_signs=int(network.assumed.sum()),
        error_bound=float((aim.ends.error + after.ends.error).max()),
        nodes=Rows(NodeChange, pl.DataFrame({"id": network.ids.tolist(), "change": change})),
        network=Provenance(fingerprint=network.fingerprint, reading=network.reading),
        warnings=_warnings(aim, found, named, draws),
    )


def _control_of(network: Network, options: SteerOptions) -> Control:
    control = lay_over(
        network,
        plan=options.plan,
        strength=options.pin_strength,
        leader_states=options.leader_states or (None if network.leaders else DOWN_AND_UP),
        states=options.states,
    )
    highest = np.full(len(options.pin), max(control.available))
    return control.pinning(network.indices(options.pin), highest).holding(options.hold or {})


def _aim_of(control: Control, start: Floats, options: SteerOptions) -> Aim:
    network, targets = control.network, [*options.wishes]
    forbidden = [*options.forbidden, *targets]
    terms = Terms.of(network, targets or None, options.values, forbidden, options.costs)
    weights = np.where(network.mask(options.down), -terms.value, terms.value)
    return Aim(control, start, weights, terms.cost_under(control))


def _agreement(
    aim: Aim, after: Aim, named: Ints, options: SteerOptions, deadline: Deadline
) -> tuple[list[float | None], int]:
    """Each named target's share of the draws, and how many there was time for."""
    if not named.size:
        return [], 0
    wanted = np.where([wish == "up" for wish in options.wishes.values()], 1, -1)
    agreeing, draws, began, batches = np.zeros(len(named)), 0, deadline.spent, 0
    moves = Draws(aim.control, after.control, aim.start, named).moves(DRAWS, options.seed)
    while draws < DRAWS and not deadline.passed("trying other weights"):
        if batches and deadline.left < (deadline.spent - began) / batches:
            break
        batch = next(moves)
        agreeing, draws = agreeing + (batch * wanted > 0).sum(axis=0), draws + len(batch)
        batches += 1
    return (agreeing / draws).tolist() if draws else [None] * len(named), draws


def _ranking(network: Network, found: Steered) -> tuple[SinglePin, ...]:
    singles = found.singles
    rows = zip(network.ids[singles.nodes[:RANKED]], singles.states, singles.gains, strict=False)
    return tuple(SinglePin(node=node, state=state, gain=gain) for node, state, gain in rows)


def _warnings(aim: Aim, found: Steered, named: Ints, draws: int) -> tuple[str, ...]:
    network, structure = aim.control.network, aim.control.structure
    warnings = [*network.notes]
    reached = structure.below(np.flatnonzero(np.isfinite(aim.cost)))
    if stranded := network.ids[named[~reached[named]]].tolist():
        warnings.append(
            f"no node that may be pinned reaches {listing(stranded)}, so nothing can move "
            f"{'it' if len(stranded) == 1 else 'them'}; targets, leaders, `forbidden` and pinned "
            "nodes take no new pin, and influence runs from source to target"
        )
    if swinging := network.ids[named[found.after.ends.swing[named] != 0]].tolist():
        warnings.append(f"{listing(swinging)} swings for ever, and only its mean is steered")
    if not found.singles.complete:
        warnings.append(
            f"the ranking is of the {len(found.singles.nodes):,} most promising nodes; others "
            "could not be ruled out"
        )
    if named.size and draws < DRAWS:
        warnings.append(
            f"there was time for {counted(draws, 'draw')} of other weights, and not {DRAWS}; "
            "a longer `time_limit` makes `agreement` surer"
        )
    if assumed := int(network.assumed.sum()):
        warnings.append(f"this rests on {counted(assumed, 'assumed sign')}")
    errors = np.maximum(aim.ends.error, found.after.ends.error)
    return (*warnings, *error_notes(aim.control, aim.start, errors), *weight_notes(network))
