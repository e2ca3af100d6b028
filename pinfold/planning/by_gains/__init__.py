"""The search for `bounded` and `known`, where a node's gains decide.

planner      the way in
baseline     the limits and gains with no new pin
formulation  from those, by way of `reliefs`, to `thresholds`, the linear problem
selection    the best offers, by `swaps` and then by the ILP of `relaxation`
recount      the proof of what the chosen pins guarantee
"""
