"""What is known of each node, as one table."""

from collections.abc import Sequence

import polars as pl

from pinfold.network.network import Network
from pinfold.questions.jobs import JOB_KINDS
from pinfold.questions.structure import membership
from pinfold.results.base import Result
from pinfold.results.plan import Plan
from pinfold.results.simulation import Simulation
from pinfold.results.steady_state import SteadyState
from pinfold.results.steering import Steering
from pinfold.results.structure import Analysis
from pinfold.support.errors import InputError


def node_table(network: Network, results: Sequence[Result]) -> pl.DataFrame:
    """Each node's place in the structure, and then the columns that `results` give it."""
    table = membership(network).to_frame()
    kinds = {kind.result: kind for kind in JOB_KINDS.values()}
    for result in results:
        if isinstance(result, Analysis):
            continue
        name, kind = type(result).__name__, kinds.get(type(result))
        if kind is None or not kind.writes:
            raise InputError(f"a {name} says nothing of single nodes; leave it out")
        if not _is_about(result, network):
            raise InputError(f"the {name} is about a different network; compute it on this one")
        columns = kind.properties(network, result)
        if isinstance(result, Plan) and not columns["held_at"].count():
            columns = columns.drop("held_at")
        if set(columns.columns) & set(table.columns):
            raise InputError(f"a table has room for one {name}; leave the others out")
        table = table.hstack(columns)
    return table


def _is_about(result: Result, network: Network) -> bool:
    if isinstance(result, SteadyState | Simulation):
        return result.nodes.to_frame()["id"].to_list() == list(network.ids)
    made_for = result.network.fingerprint if isinstance(result, Plan | Steering) else None
    return made_for in (None, network.fingerprint)
