import csv
import random

import networkx as nx
import openpyxl
import pytest

import pinfold
from pinfold import InputError, from_edges, read_network, write_network, write_nodes

ODD = ["=SUM(A1)", "'=1", "'", "-1", "+a", "@b", "SEPT2", "007", "7", "1e3", "NA", "#tag", "% x"]
ODD += ["a,b", "a;b", "a\tb", "a|b", 'a "b"', "a\n#b,c", "a\r\nb", "<&>", "_x0041_", "源", "#N/A"]
ODD += ["source", "target", "TRUE", "->"]
SUFFIXES = ["csv", "tsv", "csv.gz", "xlsx", "graphml"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_network_survives_whole(tmp_path, suffix):
    rng = random.Random(0)
    for size in [len(ODD), *(rng.randint(1, 4) for _ in range(25))]:
        ids = rng.sample(ODD, size)
        weights = [1, -1, 0.1 + 0.2, -1e-30, 1e22, 3, -3, None]
        edges = [(*rng.choices(ids, k=2), rng.choice(weights)) for _ in range(rng.randint(0, size))]
        network = from_edges(
            [*edges, *[(ids[0], ids[0], w) for w in (3, -3) * (size % 2)]], nodes=ids
        )
        write_network(network, file := tmp_path / f"n.{suffix}")
        back = read_network(file)
        assert back.fingerprint == network.fingerprint, (ids, edges)
        assert back.assumed.tolist() == network.assumed.tolist()


@pytest.fixture
def written(tmp_path, command, write):
    def run(name, *words):
        file = write("a,=SUM(A1),-1\n=SUM(A1),SEPT2,1\nalone,alone,0\n")
        done = command(words[0], file, *words[1:], "--output", tmp_path / name)
        assert done.exit_code == 0, done.stderr
        return tmp_path / name

    return run


def test_csv_holds_no_formula(written):
    rows = list(csv.DictReader(written("out.csv", "plan", "--budget", 1).read_text().splitlines()))
    assert [(row["id"], row["guaranteed"], row["pinned_by"]) for row in rows] == [
        ("'=SUM(A1)", "true", ""),
        ("SEPT2", "true", ""),
        ("a", "true", "leader-1"),
        ("alone", "false", ""),
    ]


def test_ids_are_text_in_a_workbook(written):
    file = written("out.xlsx", "steady-state", "--pin", "a")
    header, first, second, *_ = openpyxl.load_workbook(file)["nodes"].rows
    assert [(row[0].value, row[0].data_type) for row in (first, second)] == [
        ("=SUM(A1)", "s"),
        ("SEPT2", "s"),
    ]
    assert first[[cell.value for cell in header].index("steady_state")].value == pytest.approx(-1)
    assert list(read_network(file).ids) == ["=SUM(A1)", "SEPT2", "a", "alone"]


def test_another_program_reads_the_graphml(written):
    graph = nx.read_graphml(written("out.graphml", "analyze"))
    assert graph.edges["a", "=SUM(A1)"] == {"weight": -1}
    assert graph.nodes["SEPT2"].items() >= {"level": 3, "leader": False}.items()
    graph = nx.read_graphml(written("out.graphml", "simulate", "--steps", 99, "--pin", "a"))
    assert graph.nodes["a"]["state"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "message"),
    [("out.pdf", "should end in"), ("no/out.csv", "no folder"), ("network.csv", "overwrite")],
)
def test_a_bad_output_is_refused(tmp_path, command, write, name, message):
    done = command("analyze", write("a,b,-1\n"), "--output", tmp_path / name)
    assert (done.exit_code, message in done.stderr) == (2, True)


def test_what_cannot_be_written_is_refused(tmp_path):
    plan = pinfold.plan(from_edges([("a", "b", 1)]), 1)
    with pytest.raises(InputError, match="different network"):
        write_nodes(from_edges([("b", "a", 1)]), tmp_path / "out.csv", plan)
    with pytest.raises(InputError, match="control character"):
        write_network(from_edges([("a\x01", "b")]), tmp_path / "out.graphml")
