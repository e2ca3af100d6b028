"""Whom to pin, and which followers that guarantees."""

from typing import TYPE_CHECKING

from pydantic import Field

from pinfold.network.reading import Reading
from pinfold.results.pins import Pin
from pinfold.results.planning import Amount, Planning, share_of, terms_of
from pinfold.results.text import names, paragraphs, printable, table
from pinfold.support.errors import counted
from pinfold.support.records import Record

if TYPE_CHECKING:
    import polars as pl


class Provenance(Record):
    """Which network a plan is for, and how that was read."""

    fingerprint: str
    reading: Reading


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
    upper_bound: Amount = Field(
        description="No plan of the kind searched, within the budget, guarantees more value."
    )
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

    def to_frame(self) -> "pl.DataFrame":
        """A row for each node that is pinned or guaranteed."""
        import polars as pl

        leaders, guaranteed = {pin.node: pin.leader for pin in self.pins}, set(self.guaranteed)
        ids = pl.Series("id", list(leaders | dict.fromkeys(self.guaranteed)), dtype=pl.String)
        return ids.to_frame().with_columns(
            guaranteed=ids.is_in(guaranteed),
            pinned_by=ids.replace_strict(leaders, default=None, return_dtype=pl.String),
        )

    def _report(self) -> str:
        new = self.pins[len(self.pins_in_place) :]
        share = share_of(self, self.guaranteed_count, self.guaranteed_value)
        answer = f"With no {'further ' if self.pins else ''}pin, {share} are guaranteed."
        if new:
            answer = f"Pin {names([pin.node for pin in new], 50)} to guarantee {share}."
        if self.reached is False:
            answer = f"No plan was found that covers {self.cover:.1%}. {answer}"

        rows = [("Pins", f"{_spending(self, len(new))}; {_proof(self)}")]
        for leader in self.leaders if len(self.leaders) > 1 else ():
            if nodes := [pin.node for pin in new if pin.leader == leader.id]:
                rows.append((f"To {printable(leader.id)}", names(nodes, 50)))
        if self.pins_in_place:
            rows.append(("In place", names([pin.node for pin in self.pins_in_place])))
        if self.blocking_roots:
            rows.append(("In the way", f"the roots of {names(self.blocking_roots)}"))
        rows += [("Guaranteed", names(self.guaranteed)), *terms_of(self)]
        if self.settling_steps:
            rows.append(("Settles in", f"about {counted(self.settling_steps, 'step')}"))
        return paragraphs(answer, table(rows), _why_so_little(self))


def _spending(result: Plan, pins: int) -> str:
    text = counted(pins, "pin") + ("" if result.cost == pins else f", costing {result.cost:,},")
    if result.budget is not None:
        text += f" of a budget of {result.budget:,},"
    return f"{text} among {counted(result.roots, 'root')}"


def _proof(result: Plan) -> str:
    if result.reached is False:
        return "no plan reaches the share" if result.optimal else "a plan may yet reach the share"
    if result.optimal:
        return "no plan is cheaper" if result.reached else "no plan does better"
    if result.reached:
        return f"not proven cheapest: a plan may cost as little as {result.least_cost:,}"
    return f"not proven best: a plan may guarantee up to {result.upper_bound:,}"


def _why_so_little(result: Plan) -> str:
    if not (obstacle := result.obstacle):
        return ""
    held, roots = counted(obstacle.followers, "node"), counted(obstacle.unpinned_roots, "more root")
    return (
        f"Why so few: {held} in or below the component of {printable(obstacle.node)} count only "
        f"after pinning {roots}.\n"
        "If followers start within [-B, B], `guarantee` bounded `follower_bound` B may prove far "
        "more.\n'pinfold curve' shows what each budget buys."
    )
