"""The search for holds under `structural` and `signed`.

A node counts once every path to it from an open root passes through a held node, which shields it.

planner    the way in
shields    the graph on which that is decided
reduction  a far smaller one, with the same best value
choice     the best holds, by a minimum cut, by dominators, and then by the ILP
"""
