"""`pinfold analyze` of a SNAP file, in NetworkX."""

import json
import sys

import networkx as nx

graph = nx.read_edgelist(sys.argv[1], create_using=nx.DiGraph, data=[("sign", int)])
dag = nx.condensation(graph)
component = dag.graph["mapping"]
enlarged, signed, negative = nx.DiGraph(), set(), 0
for u, v, sign in graph.edges(data="sign"):
    negative += sign < 0
    if component[u] == component[v]:
        enlarged.add_edges_from([((u, 1), (v, sign)), ((u, -1), (v, -sign))])
        if sign < 0:
            signed.add(component[u])
unbalanced = set()
for members in nx.strongly_connected_components(enlarged):
    node, side = next(iter(members))
    if (node, -side) in members:
        unbalanced.add(component[node])
counts = {
    "nodes": len(graph),
    "edges": graph.number_of_edges(),
    "negative_edges": negative,
    "components": len(dag),
    "levels": sum(1 for _ in nx.topological_generations(dag)),
    "roots": sum(degree == 0 for _, degree in dag.in_degree),
    "balanced": len(signed - unbalanced),
    "unbalanced": len(unbalanced),
}
print(json.dumps(counts))
