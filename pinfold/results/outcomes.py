"""Results about where the nodes go."""

import polars as pl
from pydantic import Field

from pinfold.results.base import Record, Result
from pinfold.results.plans import Leader, Pin
from pinfold.rows import Rows


class NodeSteadyState(Record):
    """In the limit, the node is at ``steady_state`` plus and minus ``amplitude`` in turn."""

    id: str
    steady_state: float
    amplitude: float
    contained: bool | None = Field(description="False for a leader; null if there is no leader.")


class Outcome(Result):
    """The part that a steady state and a simulation share: what they were run under."""

    bound: float | None = Field(description="L, the largest magnitude of a leader's state.")
    leaders: tuple[Leader, ...]
    pins: tuple[Pin, ...]
    initial_states: str = Field(description="Where the followers' initial states came from.")
    assumed_signs: int = Field(description="The edges of unknown sign that this rests on.")


class SteadyState(Outcome):
    """Where every node ends."""

    contained_count: int | None
    error_bound: float = Field(description="No node's value is further than this from the truth.")
    nodes: Rows[NodeSteadyState]

    def to_frame(self) -> pl.DataFrame:
        return self.nodes.to_frame()


class NodeState(Record):
    id: str
    state: float


class NodeTrajectory(Record):
    id: str
    states: tuple[float, ...]


class Trajectory(Record):
    """Some nodes at some steps. The first and the last step are always among them."""

    steps: tuple[int, ...]
    distances: tuple[float, ...] = Field(description="The distance of all nodes, at each step.")
    nodes: tuple[NodeTrajectory, ...]


class Simulation(Outcome):
    """Where every node is after some steps."""

    steps: int
    distance: float = Field(description="The largest gap from the state predicted for that step.")
    nodes: Rows[NodeState]
    trajectory: Trajectory = Field(repr=False)

    def to_frame(self) -> pl.DataFrame:
        return self.nodes.to_frame()
