"""Where every node ends."""

from typing import TYPE_CHECKING

from pydantic import Field

from pinfold.results.outcome import Outcome, first_rows, follower_count, setting_of
from pinfold.results.text import band, paragraphs, rounded_up, table
from pinfold.support.errors import counted
from pinfold.support.records import Record
from pinfold.support.rows import Rows

if TYPE_CHECKING:
    import polars as pl


class NodeSteadyState(Record):
    """In the limit, the node is at ``steady_state`` plus and minus ``amplitude`` in turn."""

    id: str
    steady_state: float
    amplitude: float
    contained: bool | None = Field(description="False for a leader; null if there is no leader.")


class SteadyState(Outcome):
    """Where every node ends."""

    contained_count: int | None
    error_bound: float = Field(description="No node's value is further than this from the truth.")
    nodes: Rows[NodeSteadyState]

    def to_frame(self) -> "pl.DataFrame":
        return self.nodes.to_frame()

    def _report(self) -> str:
        answer = (
            "There is no leader, so no range to be contained in; see `pin` and `leader_states`."
        )
        if self.contained_count is not None:
            followers = counted(follower_count(self, self.to_frame()), "follower")
            answer = (
                f"{self.contained_count:,} of {followers} end within the leaders' range "
                f"{band(self.bound or 0)} from these initial states."
            )
        return paragraphs(
            answer,
            table([*setting_of(self), ("Error", f"at most {rounded_up(self.error_bound, 2)}")]),
        )

    def _first_nodes(self) -> str:
        return first_rows(self.to_frame())
