"""Options that are valid alone, but not together or not on this network."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

from pinfold.errors import InputError, counted, listing
from pinfold.network import unknown_nodes
from pinfold.results.plans import Plan


class Roster(Protocol):
    """What checking options must know of a network. A stored one can tell without loading."""

    @property
    def leaders(self) -> tuple[str, ...]: ...
    @property
    def fingerprint(self) -> str: ...
    def unknown(self, ids: Collection[str]) -> list[str]: ...
    def other_followers(self, ids: Collection[str]) -> list[str]: ...


def check_against(network: Roster, options: Mapping[str, Any]) -> None:
    for option in ("pin", "states", "targets", "values", "forbidden", "costs", "node"):
        named = options.get(option) or ()
        if unknown := network.unknown([named] if isinstance(named, str) else named):
            raise unknown_nodes(unknown, option)
    _refuse_pinned_leaders(network, options.get("pin", ()))
    asked = [options["node"]] if "node" in options else options.get("targets") or ()
    if leaders := sorted(set(asked) & set(network.leaders)):
        raise InputError(
            f"{listing(leaders)} leads, and only followers are guaranteed; leave it out"
        )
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
    if "budget" in options:
        _check_budget(options)
    if "guarantee" in options:
        _check_guarantee(network, options)


def _check_budget(options: Mapping[str, Any]) -> None:
    budget = options["budget"]
    if (budget is None) == (options.get("cover") is None):
        raise InputError("give either `budget`, the pins to spend, or `cover`, the share to reach")
    if budget and not options["costs"] and budget % 1:
        raise InputError(
            f"`budget` counts pins unless there are `costs`, so it cannot be {budget:g}"
        )


def _check_guarantee(network: Roster, options: Mapping[str, Any]) -> None:
    guarantee, follower_bound = options["guarantee"], options["follower_bound"]
    if "node" in options and options["plan"]:
        follower_bound = follower_bound or options["plan"].follower_bound
    if guarantee == "bounded" and follower_bound is None:
        raise InputError("the bounded guarantee needs `follower_bound`, the followers' range B")
    if follower_bound is not None and (guarantee == "bounded" or "node" in options):
        plan = options["plan"]
        states = [each.state for each in plan.leaders] if plan else options["leader_states"]
        if follower_bound < (bound := max(map(abs, states or [1]))):
            raise InputError(
                f"`follower_bound` is {follower_bound:g}, but must be at least the leaders' "
                f"range, {bound:g}; followers that start within that range never leave it"
            )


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
