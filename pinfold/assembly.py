"""From rows to a network: number the nodes, merge repeated pairs, declare the leaders."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from pinfold.errors import InputError, counted, listing
from pinfold.network import Network, unknown_nodes
from pinfold.reading import Reading

# 0.1 + 0.2 - 0.3 cancels, although floats leave a crumb.
CANCELLED = 1e-12


def assemble(rows: pl.DataFrame, reading: Reading, notes: Sequence[str] = ()) -> Network:
    """Build a network from the columns ``source``, ``target`` (text) and ``weight``.

    A null weight is an unknown sign. A weight of 0 is no edge, but its nodes exist. An optional
    column ``mutual`` marks the rows that act in both directions.
    """
    if rows.is_empty():
        raise InputError("the network has no nodes; give at least one edge")
    ids = sort_ids(pl.concat([rows["source"], rows["target"]]).unique())
    number = pl.col("source", "target").cast(pl.Enum(ids)).to_physical().cast(pl.Int64)
    edges = _merge(_orient(rows.with_columns(number), reading), len(ids))

    unknown = edges.filter("assumed")
    if unknown.height:
        example = f"{ids[unknown['source'][0]]!r} -> {ids[unknown['target'][0]]!r}"
        notes = [*notes, _unknown_sign_note(unknown.height, example, reading)]
    if reading.unknown_sign == "drop":
        edges = edges.filter(~pl.col("assumed"))
    elif reading.unknown_sign == "negative":
        edges = edges.with_columns(pl.when("assumed").then(-pl.col("weight")).otherwise("weight"))

    columns = (edges[name].to_numpy() for name in ("source", "target", "weight", "assumed"))
    sources, targets, weights, assumed = columns
    network = Network(ids.to_numpy(), sources, targets, weights, assumed, (), reading, tuple(notes))
    return _declare_leaders(network)


def sort_ids(ids: pl.Series) -> pl.Series:
    """Whole numbers first, by length, and then all other ids by code point."""
    length = pl.when(pl.col("id").str.contains(r"^[0-9]+$")).then(pl.col("id").str.len_bytes())
    return ids.to_frame("id").sort(length, "id", nulls_last=True)["id"]


def _orient(rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    flip = {"source": "target", "target": "source"}
    if reading.reverse:
        rows = rows.rename(flip)
    if reading.undirected or "mutual" in rows.columns:
        mutual = pl.lit(True) if reading.undirected else pl.col("mutual")
        back = rows.filter(mutual, pl.col("source") != pl.col("target")).rename(flip)
        rows = pl.concat([rows, back.select(rows.columns)])
    return rows


def _merge(rows: pl.DataFrame, order: int) -> pl.DataFrame:
    """One edge for each ordered pair: its rows' sum or, with no sign left, their mean size."""
    rows = rows.filter(pl.col("weight").ne_missing(0))
    # Sorting the weights too makes the sums' rounding independent of the rows' order.
    rows = rows.select("weight", pair=pl.col("source") * order + pl.col("target"))
    rows = rows.sort("pair", "weight")
    pair = rows["pair"].to_numpy()
    starts = np.flatnonzero(np.diff(pair, prepend=-1))
    total = np.add.reduceat(rows["weight"].fill_null(0).to_numpy(), starts)
    size = np.add.reduceat(rows["weight"].abs().fill_null(1).to_numpy(), starts)
    signed_size = np.add.reduceat(rows["weight"].abs().fill_null(0).to_numpy(), starts)
    assumed = np.abs(total) <= CANCELLED * signed_size
    weight = np.where(assumed, size / np.diff(starts, append=len(pair)), total)
    source, target = np.divmod(pair[starts], order)
    return pl.DataFrame({"source": source, "target": target, "weight": weight, "assumed": assumed})


def _unknown_sign_note(count: int, example: str, reading: Reading) -> str:
    found = f"{counted(count, 'edge')} of unknown sign, such as {example}"
    if reading.unknown_sign == "error":
        raise InputError(f"{found}; set `unknown_sign` to positive, negative or drop")
    if reading.unknown_sign == "drop":
        return f"dropped {found}: no guarantee accounts for their influence"
    return f"took {found}, as {reading.unknown_sign}; see `unknown_sign`"


def _declare_leaders(network: Network) -> Network:
    declared = network.reading.leaders
    if not declared:
        return network
    influence = (network.sources != network.targets) | (network.weights < 0)
    if declared == "sources":
        influenced = np.bincount(network.targets[influence], minlength=len(network)) > 0
        if influenced.all():
            note = "`leaders` names the sources, but every node has an incoming edge"
            return replace(network, notes=(*network.notes, note))
        return replace(network, leaders=tuple(network.ids[~influenced]))

    if unknown := network.unknown(declared):
        raise unknown_nodes(unknown, "leaders")
    if repeated := [leader for leader, count in Counter(declared).items() if count > 1]:
        raise InputError(f"`leaders` names {listing(repeated)} more than once")
    incoming = influence & network.mask(declared)[network.targets]
    if incoming.any():
        leader = network.targets[incoming][0]
        tails = network.ids[network.sources[incoming & (network.targets == leader)]]
        raise InputError(
            f"leader {network.ids[leader]!r} has incoming edges, from {listing(list(tails))}; "
            "nothing may influence a leader, so remove them or pin the node instead"
        )
    return replace(network, leaders=declared)
