"""What all planners do: prepare once, and then find the best pins for any budget.

Whatever a search returns, the guarantee is counted again from its pins alone.
"""

from abc import ABC, abstractmethod

import numpy as np

from pinfold.numerics.arrays import Mask
from pinfold.planning.amounts import AFFORDABLE
from pinfold.planning.problem import Candidate, Problem
from pinfold.planning.search import Search
from pinfold.support.deadline import Deadline


class Planner(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    def notes(self) -> list[str]:
        """What its plans must warn of."""
        return []

    @property
    def recount_seconds(self) -> float:
        """What counting a plan afresh takes, which a search must leave over."""
        return 0

    @property
    def unsearched(self) -> Mask:
        """The roots that may be pinned, but whose pins the search does not weigh."""
        return np.zeros_like(self.problem.unpinnable_roots)

    def best(
        self, budget: float, deadline: Deadline, enough: float | None = None, *, exact: bool = True
    ) -> Candidate:
        """The best plan found in time. With `enough`, the search ends once that is decided."""
        deadline = deadline.part(0.97, self.recount_seconds)
        resolution = self.problem.value_resolution
        return self.search(Search(budget * AFFORDABLE, deadline, resolution, enough, exact))

    @abstractmethod
    def search(self, search: Search) -> Candidate: ...
