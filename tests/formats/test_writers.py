"""Random networks, as pandas, NetworkX, igraph, NumPy and SciPy write them by default.

Each file reads back equal in all that it holds, or is refused with the option that reads it so.
"""

import json
import os
import random
from dataclasses import dataclass

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from pinfold import InputError, from_edges, read_network, write_network

ROUNDS = int(os.environ.get("PINFOLD_ROUNDS", "1")) * 3
WORDS = ["Ana", "p53", "NF-kB", "x", "V2", "NA", "Ca2+", "14-3-3", "R&D", "if", "a.b"]
PHRASES = ["Sea otter", "Fish, dried", "Kelp (giant)", "O'Neil", "Côte d'Or", "Eggs & larvae"]

# Whatever a file lacks of a network.
NAMES, LONE_NODES, WEIGHTS = "names", "lone nodes", "weights"
MATRIX, EDGES = {"format": "matrix"}, {"format": "edgelist"}


@dataclass
class Sample:
    ids: list
    edges: list  # by the nodes' places

    @classmethod
    def draw(cls, rng, pool):
        order = rng.randint(2, 7)
        pairs = [(u, v) for u in range(order) for v in range(order) if u != v or rng.random() < 0.3]
        weights = rng.choice([[1, -1], [1, 2, -1, -3], [0.5, -0.25, 1.0, -1.0, 2.0, 1e-05]])
        chosen = sorted(rng.sample(pairs, rng.randint(1, min(len(pairs), 2 * order))))
        ids = rng.sample(pool, order) if pool else list(range(order))
        return cls(ids, [(u, v, rng.choice(weights)) for u, v in chosen])

    def network(self, lacks, first):
        ids = range(first, first + len(self.ids)) if NAMES in lacks else self.ids
        edges = [(ids[u], ids[v], 1 if WEIGHTS in lacks else w) for u, v, w in self.edges]
        return from_edges(edges, nodes=() if LONE_NODES in lacks else ids)

    @property
    def triples(self):
        return [(self.ids[u], self.ids[v], w) for u, v, w in self.edges]

    @property
    def graph(self):
        graph = nx.DiGraph()
        graph.add_nodes_from(self.ids)
        graph.add_weighted_edges_from(self.triples)
        return graph

    @property
    def matrix(self):
        return nx.to_numpy_array(self.graph, dtype=type(self.edges[0][2]))

    @property
    def labelled(self):
        return pd.DataFrame(self.matrix, self.ids, self.ids)

    @property
    def frame(self):
        return nx.to_pandas_edgelist(self.graph)

    @property
    def igraph(self):
        graph = igraph.Graph(len(self.ids), [edge[:2] for edge in self.edges], directed=True)
        graph.vs["name"], graph.es["weight"] = list(map(str, self.ids)), [w for *_, w in self.edges]
        return graph


@dataclass
class Writer:
    suffix: str
    write: object
    lacks: tuple = ()
    remedies: tuple = ()  # the options that may be asked for, the first that fits being taken
    first: int = 0  # the first node's id, if the file has no names
    spaces: bool = True  # can it write an id with a space in it?
    rounds: int = ROUNDS


def as_json(convert):
    return lambda it, path: path.write_text(json.dumps(convert(it.graph)))


def through_igraph(it, path):
    write_network(it.network((), 0), path)
    igraph.Graph.Read_GraphML(str(path)).write_graphml(str(path))


def sparse_as(format):
    return lambda it, path: sparse.save_npz(path, sparse.coo_array(it.matrix).asformat(format))


ROWS, NUMBERS = (LONE_NODES,), (NAMES, LONE_NODES)
BY_NAME = {"columns": "0,1,2"}
WRITERS = {
    "pandas edges": Writer("csv", lambda it, path: it.frame.to_csv(path), ROWS),
    "pandas edges, no index": Writer(
        "csv", lambda it, path: it.frame.to_csv(path, index=False), ROWS
    ),
    "pandas edges, Excel": Writer("xlsx", lambda it, path: it.frame.to_excel(path), ROWS),
    "pandas edges, JSON": Writer("json", lambda it, path: it.frame.to_json(path), ROWS),
    "pandas triples": Writer(
        "csv", lambda it, path: pd.DataFrame(it.triples).to_csv(path), ROWS, (EDGES,)
    ),
    "pandas triples, no index": Writer(
        "csv",
        lambda it, path: pd.DataFrame(it.triples).to_csv(path, index=False),
        ROWS,
        (BY_NAME, EDGES),
    ),
    "pandas matrix": Writer("csv", lambda it, path: it.labelled.to_csv(path), (), (MATRIX,)),
    "pandas matrix, Excel": Writer(
        "xlsx", lambda it, path: it.labelled.to_excel(path), (), (MATRIX,)
    ),
    "pandas matrix, no index": Writer(
        "csv", lambda it, path: it.labelled.to_csv(path, index=False), (), (MATRIX,)
    ),
    "pandas matrix, named columns": Writer(
        "csv", lambda it, path: pd.DataFrame(it.matrix, columns=it.ids).to_csv(path), (), (MATRIX,)
    ),
    "NetworkX edgelist": Writer(
        "txt", lambda it, path: nx.write_edgelist(it.graph, path), ROWS, spaces=False
    ),
    "NetworkX weighted": Writer(
        "txt",
        lambda it, path: nx.write_weighted_edgelist(it.graph, path),
        ROWS,
        (EDGES,),
        spaces=False,
    ),
    "NetworkX GraphML": Writer("graphml", lambda it, path: nx.write_graphml(it.graph, path)),
    "NetworkX GML": Writer("gml", lambda it, path: nx.write_gml(it.graph, path)),
    "NetworkX GEXF": Writer("gexf", lambda it, path: nx.write_gexf(it.graph, path)),
    "NetworkX Pajek": Writer("net", lambda it, path: nx.write_pajek(it.graph, path)),
    "NetworkX node-link": Writer("json", as_json(nx.node_link_data)),
    "NetworkX adjacency": Writer("json", as_json(nx.adjacency_data)),
    "NetworkX Cytoscape": Writer("json", as_json(nx.cytoscape_data)),
    "igraph GraphML": Writer("graphml", lambda it, path: it.igraph.write_graphml(str(path))),
    "igraph GraphMLz": Writer("graphmlz", lambda it, path: it.igraph.write_graphmlz(str(path))),
    "igraph GraphML of ours": Writer("graphml", through_igraph),
    "igraph GML": Writer("gml", lambda it, path: it.igraph.write_gml(str(path))),
    "igraph Pajek": Writer("net", lambda it, path: it.igraph.write_pajek(str(path))),
    "igraph NCOL": Writer(
        "ncol", lambda it, path: it.igraph.write_ncol(str(path)), ROWS, (EDGES,), spaces=False
    ),
    "igraph edgelist": Writer(
        "txt", lambda it, path: it.igraph.write_edgelist(str(path)), (*NUMBERS, WEIGHTS), (EDGES,)
    ),
    "igraph adjacency": Writer(
        "txt", lambda it, path: it.igraph.write_adjacency(str(path)), (NAMES, WEIGHTS), (MATRIX,), 1
    ),
    "NumPy matrix": Writer("npy", lambda it, path: np.save(path, it.matrix), (NAMES,), (MATRIX,)),
    "NumPy triples": Writer("npy", lambda it, path: np.save(path, it.edges), NUMBERS, (EDGES,)),
    "NumPy matrix and names": Writer(
        "npz", lambda it, path: np.savez(path, it.matrix, list(map(str, it.ids))), (), (MATRIX,)
    ),
    "NumPy two matrices": Writer(
        "npz",
        lambda it, path: np.savez_compressed(path, it.matrix.T, it.matrix),
        (NAMES,),
        ({"part": "arr_1"}, MATRIX),
    ),
    "NumPy matrix as text": Writer(
        "txt", lambda it, path: np.savetxt(path, it.matrix), (NAMES,), (MATRIX,), 1
    ),
    "NumPy triples as text": Writer(
        "txt", lambda it, path: np.savetxt(path, it.edges), NUMBERS, (EDGES,)
    ),
    **{
        f"SciPy {format}": Writer("npz", sparse_as(format), (NAMES,))
        for format in ("csr", "csc", "coo", "dia", "bsr")
    },
    "SciPy Matrix Market, dense": Writer(
        "mtx", lambda it, path: io.mmwrite(path, it.matrix), (NAMES,), first=1
    ),
    "SciPy Matrix Market, sparse": Writer(
        "mtx", lambda it, path: io.mmwrite(path, sparse.coo_array(it.matrix)), (NAMES,), first=1
    ),
    # Each of these starts a process.
    "SciPy MATLAB, dense": Writer(
        "mat",
        lambda it, path: io.savemat(path, {"A": it.matrix}),
        (NAMES,),
        (MATRIX,),
        1,
        rounds=ROUNDS // 3,
    ),
    "SciPy MATLAB, sparse and names": Writer(
        "mat",
        lambda it, path: io.savemat(
            path, {"A": sparse.csr_array(it.matrix), "ids": list(map(str, it.ids))}
        ),
        rounds=ROUNDS // 3,
    ),
}


def read_as_told(path, remedies):
    options = {}
    while True:
        try:
            return read_network(path, **options)
        except InputError as error:
            asked = [it for it in remedies if f"`{next(iter(it))}`" in str(error)]
            if not asked or asked[0].items() <= options.items():
                raise
            options |= asked[0]


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_reads_back_equal(tmp_path, name):
    writer, rng = WRITERS[name], random.Random(name)
    pools = [WORDS + PHRASES * writer.spaces, None, range(30)]
    for round in range(writer.rounds):
        sample = Sample.draw(rng, pools[round % 3])
        writer.write(sample, path := tmp_path / f"n.{writer.suffix}")
        expected = sample.network(writer.lacks, writer.first)
        assert read_as_told(path, writer.remedies).fingerprint == expected.fingerprint, sample


FOREIGN = {
    "adjacency list of NetworkX": lambda it, path: nx.write_adjlist(it.graph, path),
    "adjacency list": lambda it, path: nx.write_multiline_adjlist(it.graph, path),
    "LGL": lambda it, path: it.igraph.write_lgl(str(path)),
    "DOT": lambda it, path: it.igraph.write_dot(str(path)),
    "LEDA": lambda it, path: it.igraph.write_leda(str(path)),
    "DIMACS": lambda it, path: it.igraph.write_dimacs(str(path), 0, 1, "weight"),
    "graph6": lambda it, path: nx.write_graph6(nx.path_graph(3), path),
    "pickle": lambda it, path: it.frame.to_pickle(path),
    "HTML": lambda it, path: it.frame.to_html(path),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_what_else_they_write_is_refused_by_its_name(tmp_path, name):
    # With one source, LGL is also an edge list below a comment.
    rng, file = random.Random(name), "n.lgl" if name == "LGL" else "network"
    for round in range(ROUNDS):
        FOREIGN[name](Sample.draw(rng, [WORDS, None][round % 2]), path := tmp_path / file)
        with pytest.raises(InputError, match=f"this is .*{name}.*; "):
            read_network(path)
