"""The whole `analyze` command, start-up and reading included."""

import json
from collections.abc import Iterator

from benchmarks.measure import Row, agree, command, dataset
from benchmarks.networks import FILES


def rows() -> Iterator[Row]:
    file = dataset(FILES["Epinions"])
    ours = command("-m", "pinfold", "analyze", file, "--json")
    for peer, most in (("NetworkX", 1 / 8), ("igraph", 1)):
        theirs = command("-m", f"benchmarks.peers.with_{peer.lower()}", file)
        agree(json.loads(theirs.answer).items() <= json.loads(ours.answer).items(), peer)
        yield Row("`analyze` command, Epinions", ours, peer, theirs, most)
