"""The options of the computations, each defined once, and the door that checks them.

A computation's signature is its definition: its flags and its request body are made from it.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache, wraps
from typing import Annotated, Any, Literal, ParamSpec, TypeVar, get_args

from pydantic import AfterValidator, BeforeValidator, Field, create_model

from pinfold.consistency import check_against
from pinfold.results.plans import Guarantee, Plan
from pinfold.validation import (
    NodeId,
    Number,
    Options,
    comma_separated,
    no_truth_value,
    not_vanishing,
    one_or_many,
)

P = ParamSpec("P")
R = TypeVar("R")

Count = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(no_truth_value)]

Amount = Annotated[Number, Field(ge=0), AfterValidator(not_vanishing)]
Nodes = Annotated[Sequence[NodeId], BeforeValidator(one_or_many)]

Budget = Annotated[Amount, Field(description="The most pins to spend or, with costs, their total.")]
OptionalBudget = Annotated[Amount | None, get_args(Budget)[-1]]
CoverShare = Annotated[
    Annotated[Number, Field(gt=0, le=1)] | None,
    Field(description="Instead of a budget: the share to guarantee at least cost; 1 is all."),
]
Targets = Annotated[
    Annotated[Nodes, Field(min_length=1)] | None, Field(description="Only these nodes count.")
]
Values = Annotated[
    Mapping[NodeId, Amount] | None,
    Field(description="What guaranteeing each node is worth; 1 where none is given."),
]
Forbidden = Annotated[Nodes, Field(description="The nodes that may not be pinned.")]
Costs = Annotated[
    Mapping[NodeId, Amount] | None,
    Field(description="What pinning each node costs; 1 where none is given."),
]
Node = Annotated[NodeId, Field(description="The node to explain.")]
GuaranteeName = Annotated[Guarantee, Field(description="What counts as guaranteed.")]
StatelessGuarantee = Annotated[
    Literal["structural", "signed", "bounded"],
    Field(description="The guarantee for which to find the missing pins."),
]
TimeLimit = Annotated[
    Number, Field(gt=0, description="Seconds after which the best plan so far is returned.")
]
Steps = Annotated[Count, Field(description="How many steps to take.")]
EarlierPlan = Annotated[
    Plan | None, Field(description="Take the pins and leaders of this earlier plan.")
]
Pinned = Annotated[
    Nodes,
    Field(description="A node that is already pinned, to the first leader of largest magnitude."),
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
