"""Lists, tables and paragraphs for a terminal."""

from collections.abc import Iterable, Sequence


def names(ids: Sequence[str], most: int = 10) -> str:
    shown = ", ".join(map(printable, ids[:most])) or "none"
    return shown if len(ids) <= most else f"{shown} and {len(ids) - most:,} more"


def printable(text: str) -> str:
    """An id must not act on the terminal."""
    return text if text.isprintable() else repr(text)


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(_padded(row, widths) for row in rows)


def _padded(row: Iterable[str], widths: Iterable[int]) -> str:
    return "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def band(bound: float) -> str:
    return f"[{0 - bound:.10g}, {bound:.10g}]"
