"""Graphs and linear solves on arrays. Nothing here knows of signs, pins or ids.

arrays        the array types, and small operations on them
digraphs      components, levels and reachability
descendants   sums over all that each of many vertices reaches
fixed_point   x = A x + b, with a proven bound on the error; the way in to the solvers
substitution  approximate solves, component by component
krylov        BiCGSTAB on many right-hand sides
"""
