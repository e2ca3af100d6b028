"""Results about whom to pin."""

from typing import Literal

import polars as pl
from pydantic import Field

from pinfold.reading import Reading
from pinfold.results.base import Record, Result
from pinfold.rows import Rows
from pinfold.validation import Number

Guarantee = Literal["structural", "signed", "bounded", "known"]
Amount = int | float  # a count, unless values or costs were given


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


class Obstacle(Record):
    """The component that holds the most followers back."""

    node: str = Field(description="Its first node.")
    followers: int = Field(description="The unguaranteed ones in it and below it.")
    unpinned_roots: int = Field(description="Upstream of it.")


class Plan(Planning):
    """Whom to pin, and which followers that guarantees."""

    budget: Amount | None = Field(description="Null if `cover` was asked for instead.")
    pins: tuple[Pin, ...] = Field(description="Those in place, then the new ones.")
    cost: Amount = Field(description="Of the new pins.")
    guaranteed: tuple[str, ...] = Field(repr=False, description="With `targets`, only of those.")
    guaranteed_count: int
    guaranteed_value: Amount
    upper_bound: Amount = Field(description="No plan within the budget guarantees more value.")
    optimal: bool = Field(description="Is it proven the best or, under `cover`, the cheapest?")
    settling_steps: int = Field(
        description="About how long until the guaranteed nodes are 1,000 times nearer their limits."
    )
    obstacle: Obstacle | None = Field(description="Why the plan covers little, if it does.")
    cover: float | None = Field(description="The share of the total value that was asked for.")
    reached: bool | None = Field(description="Under `cover`: does the plan guarantee that share?")
    least_cost: Amount | None = Field(description="Under `cover`: no cheaper plan reaches it.")
    blocking_roots: tuple[str, ...] = Field(
        description="If it is not reached: the first node of each root that stands in the way."
    )
    network: Provenance = Field(repr=False)

    def to_frame(self) -> pl.DataFrame:
        """A row for each node that is pinned or guaranteed."""
        leaders, guaranteed = {pin.node: pin.leader for pin in self.pins}, set(self.guaranteed)
        ids = pl.Series("id", list(leaders | dict.fromkeys(self.guaranteed)), dtype=pl.String)
        return ids.to_frame().with_columns(
            guaranteed=ids.is_in(guaranteed),
            pinned_by=ids.replace_strict(leaders, default=None, return_dtype=pl.String),
        )


class Point(Record):
    """The best plan that was found for one budget."""

    budget: Amount
    cost: Amount
    guaranteed_count: int
    guaranteed_value: Amount
    upper_bound: Amount
    optimal: bool


class Curve(Planning):
    """What can be guaranteed, against the budget."""

    points: tuple[Point, ...]

    def to_frame(self) -> pl.DataFrame:
        return pl.DataFrame([dict(point) for point in self.points], infer_schema_length=None)


class Dependence(Record):
    """An unpinned root upstream of a node."""

    id: str = Field(description="The root's first node.")
    component: int
    size: int
    behaviour: Literal["cooperative", "balanced", "oscillating", "decaying"]
    gain: float = Field(
        description="How far the node moves, or swings, for each unit at which the root ends."
    )


class Explanation(Result):
    """What decides where one node ends."""

    node: str
    bound: float = Field(description="L, the largest magnitude of a leader's state.")
    follower_bound: float = Field(description="B: the range holds for followers within [-B, B].")
    leaders: tuple[Leader, ...]
    pins: tuple[Pin, ...] = Field(description="The pins in place upstream of the node.")
    roots: Rows[Dependence] = Field(description="The strongest first.")
    leader_response: float = Field(description="Where the node ends if all those roots end at 0.")
    low: float = Field(description="The node is sure to end within [low, high].")
    high: float
    guaranteed_by: tuple[Guarantee, ...] = Field(description="The guarantees that it has now.")
    guarantee: Guarantee = Field(description="The one that `missing_pins` would give it.")
    missing_pins: tuple[Pin, ...] | None = Field(description="Null if no pins were found to do it.")
    assumed_signs: int

    def to_frame(self) -> pl.DataFrame:
        return self.roots.to_frame()
