"""Cells that say which way a row acts: arrows, words and flags."""

import polars as pl

from pinfold.formats.tables import headers
from pinfold.formats.tables.table import Table
from pinfold.formats.tables.weights import DASHES, TRUTHS

_ARROW = r"^[<|]?(-+|=+)[>|]?$"
_SPELLINGS = {
    "->": ["→", ">", "forward", "directed", "unidirectional", "one-way", "one way"],
    "<-": ["←", "<", "backward", "reverse"],
    "<->": ["↔", "<>", "both", "both ways", "two-way", "two way", "undirected", "bidirectional"],
    "-|": ["⊣"],
    "|-": ["⊢"],
    "-": DASHES,
}
_SPELLINGS["<->"] += ["mutual", "reciprocal", "symmetric"]
_ARROWS = {word: arrow for arrow, words in _SPELLINGS.items() for word in words}
_HEADS = {">": 1.0, "<": 1.0, "|": -1.0}
# What speaks of direction under any header. "Reverse" alone may be a strand of DNA.
_AGAINST_THE_ROW = (
    r"(?i)^([<|](-+|=+)[>|]?|[←↔⊢]|undirected|bi-?directional|both ways|two[- ]way"
    r"|b ?(-+>|→|to) ?a|a ?(<-+>?|[←↔]) ?b|target[ _-]?(to|-+>|→)[ _-]?source"
    r"|(activat|inhibit|repress|regulat|stimulat)ed[ _]by)$"
)


def as_arrows(cells: pl.Series, name: str) -> pl.Series:
    """Each cell of the column `name` as an arrow such as ``<-|``, or null if it is none."""
    cells, name = cells.str.to_lowercase(), headers.simplified(name)
    if name in headers.BOTH_WAYS | headers.ONE_WAY:
        both = name in headers.BOTH_WAYS
        cells = cells.replace({word: "<->" if it == both else "->" for word, it in TRUTHS.items()})
    arrows = cells.replace(_ARROWS)
    return arrows.set(~arrows.str.contains(_ARROW), None)


def turns_rows(cells: pl.Series) -> bool:
    """Do the cells alone show that some rows do not just act from source to target?"""
    words = cells.unique()
    if words.str.contains(_AGAINST_THE_ROW).any():
        return True
    arrows = as_arrows(words, "")
    is_spelt_out = words.str.contains(r"^\p{L}").all() and not arrows.has_nulls()
    return is_spelt_out and arrows.n_unique() > 1


def orient(rows: pl.DataFrame, arrows: pl.Series, table: Table, *, weighed: bool) -> pl.DataFrame:
    """Let each row act as its arrow says. A bar for a head is negative.

    A plain line acts both ways, and is of unknown sign unless the rows are `weighed`.
    """
    ahead, back = (
        head.replace_strict(_HEADS, default=0.0)
        for head in (arrows.str.tail(1), arrows.str.head(1))
    )
    if (rows["weight"] < 0).any():
        barred = (ahead + back < 0) & (rows["weight"] > 0)
        table.refuse(barred, arrows, "the arrow {} inhibits, but the weight is positive; mend one")
    is_line = (ahead == 0) & (back == 0)
    ahead, back = (head.set(is_line, 1.0 if weighed else None) for head in (ahead, back))
    # Where the way back has a row of its own, it must not count twice.
    pair, reverse = pl.struct("source", "target"), pl.struct(source="target", target="source")
    is_listed = rows.select(reverse.is_in(pair.filter(pl.lit(ahead.ne_missing(0))).implode()))
    back = back.set(is_listed.to_series() & ahead.eq_missing(back), 0.0)
    mutual = ahead.eq_missing(back)

    def along(head: pl.Series) -> pl.DataFrame:
        weight = pl.col("weight")
        signed = pl.when(head < 0).then(-weight.abs().fill_null(1)).otherwise(weight * head)
        return rows.with_columns(
            weight=signed, mutual=mutual | rows.get_column("mutual", default=False)
        )

    turned = along(back).with_columns(source="target", target="source")
    return pl.concat(
        [along(ahead).filter(ahead.ne_missing(0)), turned.filter(back.ne_missing(0) & ~mutual)]
    )
