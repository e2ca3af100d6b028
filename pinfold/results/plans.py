"""Results about whom to pin."""

from typing import Literal

from pydantic import Field

from pinfold.reading import Reading
from pinfold.results.base import Record, Result
from pinfold.validation import Number

Guarantee = Literal["structural"]


class Leader(Record):
    id: str
    state: Number


class Pin(Record):
    """A new positive edge from a leader to a follower."""

    node: str
    leader: str


class Provenance(Record):
    """Which network a plan is for, and how that was read."""

    fingerprint: str
    reading: Reading


class Plan(Result):
    """Whom to pin, and which followers that guarantees."""

    guarantee: Guarantee
    budget: int
    leaders: tuple[Leader, ...] = Field(min_length=1)
    pins: tuple[Pin, ...]
    guaranteed: tuple[str, ...] = Field(repr=False)
    guaranteed_count: int
    upper_bound: int = Field(description="No plan within the budget guarantees more.")
    optimal: bool = Field(description="Is this plan proven to reach the upper bound?")
    followers: int
    roots: int
    network: Provenance = Field(repr=False)
