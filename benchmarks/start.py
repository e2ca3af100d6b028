"""How long the command takes to start."""

from collections.abc import Iterator

from benchmarks.measure import Row, command


def rows() -> Iterator[Row]:
    ours, theirs = command("-m", "pinfold", "--help"), command("-c", "import click")
    yield Row("`pinfold --help`", ours, "importing Click", theirs, 4)
