"""The report of an analysis."""

from pinfold.cli.reports.text import paragraphs
from pinfold.errors import counted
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
    )
