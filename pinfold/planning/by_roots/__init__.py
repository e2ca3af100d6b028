"""The search for `structural` and `signed`, where a node needs all the roots above it.

planner   the way in
groups    components that need the same roots, merged
covering  the best roots, by a heuristic and then by the ILP
"""
