"""What a plan and a budget curve share."""

from typing import Literal

from pydantic import Field

from pinfold.results.base import Result
from pinfold.results.pins import Leader, Pin
from pinfold.results.text import band
from pinfold.support.errors import counted

Guarantee = Literal["structural", "signed", "bounded", "known"]
Amount = int | float  # a count, unless values or costs were given


class Planning(Result):
    """The part that a plan and a budget curve share: the question that they answer."""

    guarantee: Guarantee
    leaders: tuple[Leader, ...] = Field(min_length=1)
    pins_in_place: tuple[Pin, ...] = Field(description="Given beforehand, and free of charge.")
    follower_bound: float | None = Field(description="B, under the `bounded` guarantee.")
    initial_states: str | None = Field(description="Where they came from, under `known`.")
    assumed_signs: int = Field(description="The edges of unknown sign that this rests on.")
    followers: int
    targets: int | None = Field(description="How many nodes count, if not all followers do.")
    total_value: Amount = Field(description="Of all the nodes that count.")
    roots: int


def share_of(result: Planning, count: int, value: float) -> str:
    whole = result.followers if result.targets is None else result.targets
    text = f"{count:,} of {counted(whole, 'follower' if result.targets is None else 'target')}"
    if (value, result.total_value) != (count, whole):
        text += f", worth {value:,} of {result.total_value:,}"
    return f"{text} ({value / (result.total_value or 1):.1%})"


def terms_of(result: Planning) -> list[tuple[str, str]]:
    bound, spread = max(abs(leader.state) for leader in result.leaders), result.follower_bound or 0
    holds = {
        "structural": "all initial states, weights and signs",
        "signed": "all initial states and weights",
        "bounded": f"all followers' initial states within {band(spread)}",
        "known": f"one set of initial states: {result.initial_states}",
    }
    return [
        ("Guarantee", f"{result.guarantee}: they end within {band(bound)}"),
        ("Holds for", holds[result.guarantee]),
    ]
