"""The reports of a steady state and a simulation."""

from pinfold.errors import counted
from pinfold.reports.text import names, paragraphs, printable, table
from pinfold.results.outcomes import Outcome, Simulation, SteadyState

ROWS = 20


def steady_state_report(result: SteadyState) -> str:
    answer = "There is no leader, so no range to be contained in; see `pin` and `leader_states`."
    if result.contained_count is not None:
        answer = (
            f"{result.contained_count:,} of {counted(len(result.nodes), 'node')} end within the "
            f"leaders' range [-{result.bound:g}, {result.bound:g}]."
        )
    return paragraphs(
        answer,
        table([*_setting(result), ("Error", f"at most {result.error_bound:.1e}")]),
    )


def simulation_report(result: Simulation) -> str:
    return paragraphs(
        f"After {counted(result.steps, 'step')}, every node is within {result.distance:.3g} of its "
        f"predicted steady state; at the start, within {result.trajectory.distances[0]:.3g}.",
        table(_setting(result)),
    )


def _setting(result: Outcome) -> list[tuple[str, str]]:
    return [
        ("Leaders", names([f"{leader.id} at {leader.state:g}" for leader in result.leaders])),
        ("Pins", names([pin.node for pin in result.pins])),
        ("Initial states", result.initial_states),
    ]


def node_table(result: SteadyState | Simulation) -> str:
    frame = result.nodes.to_frame()
    rows = [frame.columns, *([_cell(value) for value in row] for row in frame.head(ROWS).rows())]
    hidden = frame.height - ROWS
    return table(rows) + (f"\n... and {hidden:,} more; `json` lists them all" if hidden > 0 else "")


def _cell(value: str | float | bool | None) -> str:
    if isinstance(value, str):
        return printable(value)
    if value is None or isinstance(value, bool):
        return {True: "yes", False: "no", None: ""}[value]
    return f"{value:.6g}"
