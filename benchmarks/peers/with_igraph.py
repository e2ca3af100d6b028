"""`pinfold analyze` of a SNAP file, in igraph and NumPy."""

import json
import sys

import igraph
import numpy as np

rows = np.loadtxt(sys.argv[1], dtype=np.int64)
ids, edges = np.unique(rows[:, :2], return_inverse=True)
n, negative = len(ids), rows[:, 2] < 0


def strong_components(order: int, pairs: np.ndarray) -> np.ndarray:
    return np.array(igraph.Graph(order, pairs, directed=True).components("strong").membership)


component = strong_components(n, edges)
tails, heads = component[edges].T
inner = tails == heads
u, v, crossing = edges[inner, 0], edges[inner, 1], n * negative[inner]
doubled = np.column_stack([np.append(u, u + n), np.append(v + crossing, v + n - crossing)])
own, mirror = np.split(strong_components(2 * n, doubled), 2)
unbalanced = len(np.unique(component[own == mirror]))

# The components that have a path of k edges into them, for k = 0, 1, ...
deep, levels = np.ones(component.max() + 1, dtype=bool), 0
tails, heads = tails[~inner], heads[~inner]
while deep.any():
    deep, levels = np.bincount(heads[deep[tails]], minlength=len(deep)) > 0, levels + 1
counts = {
    "nodes": n,
    "edges": len(edges),
    "negative_edges": int(negative.sum()),
    "components": len(deep),
    "levels": levels,
    "roots": len(deep) - len(np.unique(heads)),
    "balanced": len(np.unique(component[u[negative[inner]]])) - unbalanced,
    "unbalanced": unbalanced,
}
print(json.dumps(counts))
