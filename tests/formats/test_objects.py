import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import pinfold
from pinfold import InputError, from_edges, from_frame, from_matrix, from_networkx
from tests.formats.samples import CLEAN


def test_there_and_back():
    assert from_networkx(pinfold.to_networkx(CLEAN)).fingerprint == CLEAN.fingerprint
    assert from_frame(pinfold.to_frame(CLEAN)).fingerprint == CLEAN.fingerprint
    for rows in ("sources", "targets"):
        matrix = pinfold.to_matrix(CLEAN, rows=rows)
        labelled = pd.DataFrame(matrix.toarray(), CLEAN.ids, CLEAN.ids)
        assert from_matrix(matrix, rows=rows, ids=CLEAN.ids).fingerprint == CLEAN.fingerprint
        assert from_matrix(labelled, rows=rows).fingerprint == CLEAN.fingerprint


def test_which_way_a_matrix_points():
    matrix = np.array([[0, -2], [0, 0]])
    assert pinfold.to_frame(from_matrix(matrix, rows="sources")).rows() == [("0", "1", -2)]
    assert pinfold.to_frame(from_matrix(matrix, rows="targets")).rows() == [("1", "0", -2)]


def test_an_undirected_multigraph():
    graph = nx.MultiGraph([(1, 2, {"sign": "-", "colour": "red"}), (2, 1, {"sign": -1})])
    assert from_networkx(graph).fingerprint == from_edges([(1, 2, -2), (2, 1, -2)]).fingerprint


def test_results_become_attributes():
    graph = pinfold.to_networkx(CLEAN, pinfold.plan(CLEAN, 1))
    assert [node for node, sure in graph.nodes(data="guaranteed") if sure] == ["a", "b", "c d"]


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("names", [("u", "v", "w"), ("0", "1", "2"), ("from", "to", "sign")])
def test_a_frame_s_ids_are_alike_whatever_their_type(library, names):
    frame = library.DataFrame(dict(zip(names, ([1, 2], [2.0, 3.0], ["+", "-"]), strict=True)))
    twin = from_edges([(2, 1, 1), (3, 2, -1)])
    assert from_frame(frame, reverse=True).fingerprint == twin.fingerprint


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: from_networkx(nx.DiGraph([(1, "1")])), "'1' is empty or repeated"),
        (lambda: from_matrix([[0, np.nan], [0, 0]], rows="sources"), "not finite"),
        (lambda: from_matrix(np.ones((2, 3)), rows="sources"), "square"),
        (lambda: from_matrix(np.eye(2), rows="up"), "`rows`"),
        (lambda: from_matrix(np.eye(2), rows="sources", ids="aa"), "2 different ids"),
        (lambda: from_frame(pd.DataFrame({"from": ["a"], "to": [None]})), "row 1: the target"),
        (lambda: from_frame(pd.DataFrame(np.eye(2), [*"ab"], [*"ab"])), "from_matrix"),
        (lambda: from_frame([1]), "data frame"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
