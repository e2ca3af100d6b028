"""The report of an analysis."""

from pinfold.errors import counted
from pinfold.reports.text import paragraphs, printable
from pinfold.results.origin import Origin
from pinfold.results.structure import Analysis


def analysis_report(result: Analysis) -> str:
    answer = "The leaders already reach every root, so every follower is guaranteed."
    if result.roots:
        answer = f"Guaranteeing every follower takes {counted(result.roots, 'pin')}, one a root."
    return paragraphs(
        answer,
        f"{counted(result.nodes, 'node')}, {counted(result.edges, 'edge')} "
        f"({result.negative_edges:,} negative), {counted(result.leaders, 'leader')}\n"
        f"{counted(result.components, 'component')} on {counted(result.levels, 'level')}: "
        f"{result.cooperative:,} cooperative, {result.balanced:,} balanced, "
        f"{result.unbalanced:,} unbalanced",
        _origin_report(result.origin) if result.origin else "",
    )


def _origin_report(origin: Origin) -> str:
    tail, head = origin.source, origin.target
    if origin.reversed:
        tail, head = head, tail
    direction = {
        "directed": f"{tail} influences {head}",
        "undirected": f"{tail} and {head} influence each other",
        "mixed": f"{tail} influences {head}, and back where the file says undirected",
    }[origin.direction]
    lines = (
        f"Read as {origin.format} ({origin.layout})",
        f"Direction: {direction}",
        f"Weight: {origin.weight or 'none, so all are 1'}",
        f"{counted(origin.rows, 'row')}: {origin.merged_rows:,} merged, {origin.skipped_rows:,} "
        f"skipped for a weight of 0, {origin.unknown_sign_rows:,} of unknown sign",
    )
    return "\n".join(map(printable, lines))
