"""Pinfold: which nodes of a signed network to pin, and which ones that guarantees.

>>> import pinfold
>>> network = pinfold.generate("paper")
>>> plan = pinfold.plan(network, budget=2, leader_states=[-1, 0.5, 1])
>>> plan.guaranteed_count, plan.optimal
(530, True)
>>> pinfold.steady_state(network, plan=plan).contained_count >= plan.guaranteed_count
True

Conventions
-----------
- An edge u -> v means that u influences v. It sits at ``A[v, u]``, and x(k+1) = A x(k).
- Every node has a self-loop, a positive one unless the data gives one.
- The magnitudes in each row of A sum to 1.
- Leaders are declared, have no incoming edge and keep their state. L is their largest magnitude.
- A pin is a new positive edge from a leader to a follower.
- A follower is contained when limsup |x(k)| <= L.
- Node ids are text. Bad input raises `InputError`.

Theorems and definitions are numbered as in DeLellis, DiMeglio, Garofalo and Lo Iudice, "Partial
containment control over signed graphs", European Control Conference, 2019.

The names listed here are the public interface. The modules behind them may change.
"""

from typing import TYPE_CHECKING

from pinfold.analysis import analyze, condensation, downstream, membership, upstream
from pinfold.errors import InputError, ServiceError
from pinfold.formats.files import read_network, write_network, write_nodes
from pinfold.formats.objects import (
    from_frame,
    from_matrix,
    from_networkx,
    to_frame,
    to_matrix,
    to_networkx,
)
from pinfold.formats.records import from_edges
from pinfold.generators import generate
from pinfold.network import Network
from pinfold.planning.explanation import explain
from pinfold.planning.plans import curve, plan
from pinfold.plots import plot
from pinfold.results.outcomes import Simulation, SteadyState
from pinfold.results.plans import Curve, Explanation, Plan
from pinfold.results.structure import Analysis
from pinfold.simulation import simulate
from pinfold.steady import steady_state

if TYPE_CHECKING:
    from pinfold.client.client import Client
else:

    def __getattr__(name: str) -> object:
        # Only those who use the client wait for its HTTP library to load.
        if name != "Client":
            raise AttributeError(f"module 'pinfold' has no attribute {name!r}")
        from pinfold.client.client import Client

        return Client


__all__ = [
    "Analysis",
    "Client",
    "Curve",
    "Explanation",
    "InputError",
    "Network",
    "Plan",
    "ServiceError",
    "Simulation",
    "SteadyState",
    "analyze",
    "condensation",
    "curve",
    "downstream",
    "explain",
    "from_edges",
    "from_frame",
    "from_matrix",
    "from_networkx",
    "generate",
    "membership",
    "plan",
    "plot",
    "read_network",
    "simulate",
    "steady_state",
    "to_frame",
    "to_matrix",
    "to_networkx",
    "upstream",
    "write_network",
    "write_nodes",
]
