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

The public interface is ``__all__``, which ``__init__.pyi`` lists. Each name is loaded when it is
first used. The modules behind the names may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
