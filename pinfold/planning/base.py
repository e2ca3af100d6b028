"""What all planners do: prepare once, and then find the best pins for any budget.

Whatever a search returns, the guarantee is counted again from its pins alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.results.text import rounded_up
from pinfold.support.deadline import Deadline


@dataclass(frozen=True)
class Credit:
    lost: Floats  # for each new pin, the value that is lost if it alone is left out
    estimated: bool = False


class Planner(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def notes(self, candidate: Candidate) -> list[str]:
        """What this plan must warn of."""
        return []

    def unsolved_roots(self, candidate: Candidate) -> int:
        """Those for whose gains there was no time."""
        return 0

    @property
    def recount_seconds(self) -> float:
        """What counting a plan afresh takes, which a search must leave over."""
        return 0

    def best(
        self, budget: float, deadline: Deadline, enough: float | None = None, *, exact: bool = True
    ) -> Candidate:
        """The best plan found in time. With `enough`, the search ends once that is decided."""
        deadline = deadline.part(0.97, self.recount_seconds)
        resolution = self.problem.value_resolution
        return self.search(Search(budget * AFFORDABLE, deadline, resolution, enough, exact))

    @abstractmethod
    def search(self, search: Search) -> Candidate: ...

    @abstractmethod
    def guaranteed(self, control: Control) -> Mask:
        """The followers that these pins guarantee."""

    @abstractmethod
    def contributions(self, candidate: Candidate) -> Credit | None:
        """None if there is no time to find them."""

    @abstractmethod
    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        """For each new pin, nodes that are known to do as well on its leader, at no more cost."""


def time_note(undone: str, seconds_needed: float) -> str:
    return (
        f"time ran out before {undone}, so far more may be possible; a `time_limit` of about "
        f"{rounded_up(max(seconds_needed, 2), 2)} seconds should do"
    )
