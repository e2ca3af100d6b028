"""Three published drug screens, predicted by holding the inhibited nodes at -1 from rest."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl

import pinfold
from benchmarks.measure import Row, best_of, dataset

NO_CHANGE = 1e-9
# The signs that the model gets right, and the share that SFA's own package does (docs/steering.md).
SCREENS = {
    "nelander_2008": (145, 0.794),
    "molinelli_2013": (338, 0.670),
    "korkut_2015a": (5271, 0.694),
}


@dataclass(frozen=True)
class Tally:
    rows: int
    right: int
    unmoved: int  # predicted not to change
    down: int  # measured to fall


def tally(folder: Path, screen: str) -> Tally:
    network = pinfold.read_network(folder / f"{screen}.sif")
    measured = pl.read_csv(folder / f"{screen}.tsv", separator="\t", infer_schema_length=None)
    predicted = pl.concat(
        pinfold.steady_state(network, hold=dict.fromkeys(drugs.split("+"), -1), default_state=0)
        .to_frame()
        .select("steady_state", readout="id", inhibited=pl.lit(drugs))
        for drugs in measured["inhibited"].unique()
    )
    both = measured.join(predicted, on=["inhibited", "readout"])
    signs = both["steady_state"].sign() * (both["steady_state"].abs() > NO_CHANGE)
    right, down = signs == both["change"].sign(), measured["change"] < 0
    return Tally(measured.height, int(right.sum()), int((signs == 0).sum()), int(down.sum()))


def rows() -> Iterator[Row]:
    folder = dataset("", "PINFOLD_EXPERIMENTS")
    for screen, (known, by_sfa) in SCREENS.items():
        mine = best_of(partial(tally, folder, screen))
        found = mine.answer
        note = f"{found.right:,} of {found.rows:,} signs right ({found.right / found.rows:.1%}), "
        note += f"{found.unmoved:,} unmoved; SFA {by_sfa:.1%}, "
        note += f"always down {found.down / found.rows:.1%}"
        yield Row(f"Drug screen, {screen}", mine, note=note, sound=found.right == known)
