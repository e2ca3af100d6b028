"""What the store takes and returns, which is also what the service and its client exchange."""

import secrets
import time
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, Field
from pydantic_core import from_json

from pinfold.network.kinds import Kind
from pinfold.network.reading import Reading
from pinfold.results.structure import Analysis, Membership

T = TypeVar("T")

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
# The client reads these records too, so they must not import the driver for its type of time.
Moment = Annotated[
    datetime, BeforeValidator(lambda at: at.to_native() if hasattr(at, "to_native") else at)
]
# Neo4j has no nested properties, so these are stored as JSON.
Nested = Annotated[T, BeforeValidator(lambda it: from_json(it) if isinstance(it, str) else it)]


class NotFoundError(LookupError):
    """No network, node, component or job has this id."""


class ConflictError(RuntimeError):
    """It exists, but is not in a state to be asked for this."""


class OutdatedError(RuntimeError):
    """An edit was meant for another revision than the current one."""


class QueueFullError(RuntimeError):
    """Too many jobs are waiting."""


def new_id() -> str:
    """Ids sort by the time they were made, so they also order lists."""
    return f"{time.time_ns() // 1000:014x}{secrets.token_hex(5)}"


class ImportOptions(Reading):
    name: str = Field("network", min_length=1, max_length=200, description="A name for people.")


class Page(BaseModel, Generic[T]):
    items: list[T]
    total: int
    next: str | None = Field(description="Pass this as `cursor` for the next page.")

    @classmethod
    def cut(cls, rows: Sequence[Any], limit: int, total: int, key: Callable[[Any], object]) -> Self:
        """A page from up to ``limit + 1`` rows; the extra one shows that there is more."""
        more = len(rows) > limit
        cursor = str(key(rows[limit - 1])) if more else None
        return cls(items=list(rows[:limit]), total=total, next=cursor)


class StoredNetwork(BaseModel):
    id: str
    name: str
    revision: int
    created: Moment
    leaders: tuple[str, ...]
    reading: Nested[Reading]
    summary: Nested[Analysis]
    fingerprint: str
    plan_job: str | None = Field(
        None, description="The job behind `guaranteed`, `pinned_by` and `held_at`."
    )
    steady_state_job: str | None = Field(
        None, description="The job behind `steady_state`, `amplitude` and `contained`."
    )
    simulate_job: str | None = Field(None, description="The job behind `state`.")
    contained_job: str | None = Field(None, description="The latest job with a contained set.")
    graph: str = Field("", exclude=True)

    @property
    def stamps(self) -> dict[str, str | None]:
        """The jobs that the nodes' properties and the default contained set came from."""
        return {name: job for name, job in self if name.endswith("_job")}


class StoredNode(Membership):
    """A node, with what jobs wrote back; null where none has."""

    network: str
    guaranteed: bool | None = None
    pinned_by: str | None = None
    held_at: float | None = Field(
        None,
        description="The state at which the latest plan holds it; absent unless it does.",
        exclude_if=lambda state: state is None,
    )
    steady_state: float | None = None
    amplitude: float | None = None
    contained: bool | None = None
    state: float | None = None


class StoredComponent(BaseModel):
    id: int
    level: int
    kind: Kind
    size: int
    root: bool
    factions: list[int] = Field(description="The size of faction +1, then -1; none if unbalanced.")


class Job(BaseModel):
    id: str
    network: str
    revision: int = Field(description="The network's revision that the job is about.")
    stale: bool = Field(False, description="Have the nodes, edges or leaders changed since?")
    kind: str
    options: Nested[dict[str, Any]] = Field(description="As given, without tables and long lists.")
    status: Status
    progress: float = Field(description="How much of the current stage is done, from 0 to 1.")
    stage: str | None = None
    seconds_left: float | None = Field(
        None,
        description="About how long the current stage has left; absent until that can be told.",
        exclude_if=lambda seconds: seconds is None,
    )
    error: str | None = None
    attempts: int
    created: Moment
    started: Moment | None = None
    finished: Moment | None = None
    graph: str = Field("", exclude=True)
