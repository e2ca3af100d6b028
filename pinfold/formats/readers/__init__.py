"""One file for each format: edgelist, adjacency, sif, pajek, matrix_market, graphml and gml.

parsed      what every reader gives, and the one way from there to a network
attributes  what GraphML, GML and NetworkX share
numbered    what Pajek and Matrix Market share
"""
