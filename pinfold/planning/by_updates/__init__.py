"""The search for `bounded` and `known` on all nodes, where a pin changes every root's gains.

planner      the way in
explorer     all that is asked of the model
shortlist    which nodes are tried, and which roots are told apart
model        the vectors that a search works on
forecast     from those, where the nodes would end under some pins
enumeration  every plan, if there are few
climbing     good plans, if there are many
recount      the proof, from all gains of the cut network
"""
