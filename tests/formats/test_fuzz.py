"""Damaged files give a network or a clear error, and nothing else."""

import random

import pytest

from pinfold import InputError, analyze
from pinfold.formats.detection import parse_network
from pinfold.formats.node_tables import parse_node_list, parse_node_values
from pinfold.network.reading import Reading
from tests.formats.samples import FILES, MATRIX_MARKET

ROUNDS = 60
SEEDS = FILES | {
    "n.mtx": MATRIX_MARKET.encode(),
    "spaces.txt": b"% sym\n1 2 1\n2 3 -1\n",
    "flags.tsv": b"Title\n\tsource\ttarget\tis_stimulation\tis_inhibition\n1\ta\tb\t1\t0\n",
    "states.csv": b"node,state\na,1\nb,-2\n",
}
PIECES = [bytes([byte]) for byte in b"\0\n\r\t ,;|\"'#%*[]<>&-0\xff"]
PIECES += [b"nan", b"1e999", b"99999999999", b"\xef\xbb\xbf", b"source", b"*Edges\n", b"\n\n"]
OPTIONS = [{}] * 12 + [{"columns": "2,1,3"}, {"signs": "a=-,=?"}, {"undirected": True}]
OPTIONS += [{"format": name} for name in ("matrix", "sif", "topo", "pajek", "mtx", "gml")]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 4, 12, len(data)])
        data = data[:start] + rng.choice([b"", data[start:stop] * 2, *PIECES]) + data[stop:]
    return data


def attempts(name, data, rng):
    reading = Reading.parse(rng.choice(OPTIONS))
    yield lambda: analyze(parse_network(data, reading, name)).nodes
    if name == "states.csv":
        yield lambda: len(parse_node_values(data, "state")) + 1
        yield lambda: len(parse_node_list(data.replace(b",", b"")))


@pytest.mark.parametrize("name", SEEDS)
def test_fuzz(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        data = damaged(SEEDS[name], rng)
        for attempt in attempts(name, data, rng):
            try:
                outcome = attempt() > 0
            except InputError as error:
                outcome = 10 < len(str(error)) < 1000
            assert outcome, data
