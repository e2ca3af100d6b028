"""What all planners do: prepare once, and then find the best pins for any budget.

Whatever a search returns, the guarantee is counted again from its pins alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from pinfold.dynamics.control import Control
from pinfold.numerics.arrays import Floats, Mask
from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline


class Planner(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def notes(self, candidate: Candidate) -> list[str]:
        """What this plan must warn of."""
        return []

    @property
    def unsolved_roots(self) -> int:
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
    def contributions(self, candidate: Candidate) -> Floats:
        """For each new pin, the value that is lost if it alone is left out."""

    @abstractmethod
    def substitutes(self, candidate: Candidate) -> Iterator[Mask]:
        """For each new pin, nodes that are known to do as well on its leader, at no more cost."""
