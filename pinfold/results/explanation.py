"""What decides where one node ends."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from pinfold.results.base import Result
from pinfold.results.pins import Leader, Pin
from pinfold.results.planning import Guarantee
from pinfold.results.text import band, names, paragraphs, printable, table
from pinfold.support.errors import counted
from pinfold.support.records import Record
from pinfold.support.rows import Rows

if TYPE_CHECKING:
    import polars as pl

ROOTS_SHOWN = 10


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

    def to_frame(self) -> "pl.DataFrame":
        return self.roots.to_frame()

    def _report(self) -> str:
        node, lacking = printable(self.node), self.missing_pins
        low, high = _outward(self.low, ROUND_FLOOR), _outward(self.high, ROUND_CEILING)
        answer = f"{node} is sure to end within [{low}, {high}] "
        answer += f"if followers start within {band(self.follower_bound)}."
        pins = "no pins were found that give it"
        if lacking is not None:
            pins = names([f"{pin.node} to {pin.leader}" for pin in lacking])
        rows = [
            ("Leaders' range", band(self.bound)),
            ("Guarantees", names(self.guaranteed_by)),
            ("Pins upstream", names([pin.node for pin in self.pins])),
            (f"Lacks for {self.guarantee}", pins),
            ("Depends on", counted(len(self.roots), "unpinned root")),
        ]
        roots = [
            (printable(root.id), f"{root.gain:.4g}", root.behaviour, f"{root.size:,}")
            for root in self.roots[:ROOTS_SHOWN]
        ]
        strongest = table([("root", "gain", "behaviour", "size"), *roots]) if roots else ""
        return paragraphs(answer, table(rows), strongest)


def _outward(end: float, rounding: str) -> str:
    """Six digits that still hold the range. Only the solve's last crumbs are rounded away."""
    return f"{float(Context(6, rounding).create_decimal(f'{end:.10g}')):g}"
