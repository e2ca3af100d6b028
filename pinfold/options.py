"""The options of the computations, each defined once, and the door that checks them.

A computation's signature is its definition: its flags and its request body are made from it.
"""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, wraps
from typing import Annotated, Any, ParamSpec, Protocol, TypeVar

from pydantic import BeforeValidator, Field, create_model

from pinfold.errors import InputError, counted, listing
from pinfold.network import unknown_nodes
from pinfold.results.plans import Guarantee, Plan
from pinfold.validation import (
    NodeId,
    Number,
    Options,
    comma_separated,
    no_truth_value,
    one_or_many,
)

P = ParamSpec("P")
R = TypeVar("R")

Count = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(no_truth_value)]

Budget = Annotated[Count, Field(description="The most pins to spend.")]
GuaranteeName = Annotated[Guarantee, Field(description="What counts as guaranteed.")]
TimeLimit = Annotated[
    Number, Field(gt=0, description="Seconds after which the best plan so far is returned.")
]
Steps = Annotated[Count, Field(description="How many steps to take.")]
EarlierPlan = Annotated[Plan | None, Field(description="Take the pins and leaders of this plan.")]
Pinned = Annotated[
    Sequence[NodeId],
    BeforeValidator(one_or_many),
    Field(description="A node pinned to the first leader of largest magnitude."),
]
LeaderStates = Annotated[
    Annotated[Sequence[Number], Field(min_length=1)] | None,
    BeforeValidator(comma_separated),
    Field(description="The leaders' states, in order; new leaders if none is declared. Default 1."),
]
States = Annotated[
    Mapping[NodeId, Number] | None, Field(description="The followers' initial states, by node.")
]
DefaultState = Annotated[
    Number | None, Field(description="The initial state of each follower that has none given.")
]
Seed = Annotated[Count, Field(description="The seed from which initial states are drawn.")]
FollowerBound = Annotated[
    Annotated[Number, Field(ge=0)] | None,
    Field(description="B: followers start within [-B, B]. Default: 10 times the leaders' range."),
]


class Roster(Protocol):
    """What checking options must know of a network. A stored one can tell without loading."""

    @property
    def leaders(self) -> tuple[str, ...]: ...
    @property
    def fingerprint(self) -> str: ...
    def unknown(self, ids: Collection[str]) -> list[str]: ...
    def other_followers(self, ids: Collection[str]) -> list[str]: ...


@cache
def options_of(computation: Callable[..., object]) -> type[Options]:
    """The model of a computation's arguments after the network."""
    _, *parameters = inspect.signature(computation).parameters.values()
    fields: dict[str, Any] = {
        each.name: (each.annotation, ... if each.default is each.empty else each.default)
        for each in parameters
    }
    return create_model(f"{computation.__name__}_options", __base__=Options, **fields)


def checked(computation: Callable[P, R]) -> Callable[P, R]:
    """Check the arguments at the door, so that nothing behind it has to."""
    signature = inspect.signature(computation)

    @wraps(computation)
    def check_and_compute(*args: P.args, **kwargs: P.kwargs) -> R:
        call = signature.bind(*args, **kwargs)
        network = call.arguments.pop("network")
        options = dict(options_of(computation).parse(call.arguments))
        check_against(network, options)
        call.arguments.update(options, network=network)
        return computation(*call.args, **call.kwargs)

    return check_and_compute


def check_against(network: Roster, options: Mapping[str, Any]) -> None:
    """Refuse options that are valid alone, but not together or not on this network."""
    for option in ("pin", "states"):
        if unknown := network.unknown(options.get(option) or ()):
            raise unknown_nodes(unknown, option)
    _refuse_pinned_leaders(network, options.get("pin", ()))
    if plan := options.get("plan"):
        _check_plan(network, plan, options)
    states, declared = options["leader_states"], network.leaders
    if states and declared and len(states) != len(declared):
        raise InputError(
            f"`leader_states` has {counted(len(states), 'value')} for "
            f"{counted(len(declared), 'leader')} ({listing(declared)}); give one for each, in order"
        )
    if options.get("states") is not None:
        _check_states(network, options)


def _refuse_pinned_leaders(network: Roster, nodes: Collection[str]) -> None:
    if leaders := sorted(set(nodes) & set(network.leaders)):
        raise InputError(f"cannot pin the leader {listing(leaders)}; pin a follower")


def _check_plan(network: Roster, plan: Plan, options: Mapping[str, Any]) -> None:
    for option in ("pin", "leader_states"):
        if options.get(option):
            raise InputError(f"`plan` brings its own pins and leaders; leave out `{option}`")
    if plan.network.fingerprint != network.fingerprint:
        read = plan.network.reading.model_dump_json(exclude_defaults=True)
        raise InputError(
            "`plan` was made for a different network, or for this one read differently "
            f"(its options were {read}); plan again on this network"
        )
    # A plan is a file that people edit.
    leaders = tuple(leader.id for leader in plan.leaders)
    new = tuple(network.unknown(dict.fromkeys(leaders)))
    if leaders != (network.leaders or new):
        raise InputError(f"`plan` has the leaders {listing(leaders)}, which do not fit the network")
    if strangers := sorted({pin.leader for pin in plan.pins} - set(leaders)):
        raise InputError(f"`plan` pins to {listing(strangers)}, which is none of its leaders")
    nodes = [pin.node for pin in plan.pins]
    if unknown := network.unknown(nodes):
        raise unknown_nodes(unknown, "plan")
    _refuse_pinned_leaders(network, nodes)


def _check_states(network: Roster, options: Mapping[str, Any]) -> None:
    states, plan = options["states"], options.get("plan")
    if options["default_state"] is None and (missing := network.other_followers(states)):
        raise InputError(
            f"`states` lacks {counted(len(missing), 'follower')}: {listing(missing)}; "
            "add them, or give `default_state`"
        )
    fixed = [leader.state for leader in plan.leaders] if plan else options["leader_states"]
    for leader, state in zip(network.leaders, fixed or (), strict=False):
        if states.get(leader, state) != state:
            raise InputError(
                f"`states` puts the leader {leader!r} at {states[leader]:g}, but "
                f"`{'plan' if plan else 'leader_states'}` at {state:g}; remove it from `states`"
            )
