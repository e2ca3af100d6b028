"""Results for a person: the answer first, then what it rests on."""

from collections.abc import Callable
from typing import Any

from pinfold.reports.outcomes import node_table, simulation_report, steady_state_report
from pinfold.reports.plans import curve_report, explanation_report, plan_report
from pinfold.reports.structure import analysis_report
from pinfold.reports.text import paragraphs
from pinfold.results.base import Result
from pinfold.results.outcomes import Simulation, SteadyState
from pinfold.results.plans import Curve, Explanation, Plan
from pinfold.results.structure import Analysis

_REPORTS: dict[type[Result], Callable[[Any], str]] = {
    Analysis: analysis_report,
    Plan: plan_report,
    Curve: curve_report,
    Explanation: explanation_report,
    SteadyState: steady_state_report,
    Simulation: simulation_report,
}


def report(result: Result, *, nodes: bool = True) -> str:
    """The report, with the first rows of the table of `nodes` if the result has one."""
    rows = node_table(result) if nodes and isinstance(result, SteadyState | Simulation) else ""
    return paragraphs(_REPORTS[type(result)](result), rows)
