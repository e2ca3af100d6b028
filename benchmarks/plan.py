"""The structural plan, beside the paper's own ILP."""

import json
import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator

import networkx as nx
import pulp

import pinfold
from benchmarks.measure import Row, agree, apart, dataset
from benchmarks.networks import fresh, named

BUDGET = 25


def ours(name: str) -> Callable[[], int]:
    network = named(name)
    return lambda: pinfold.plan(fresh(network), BUDGET).guaranteed_count


def ungrouped(name: str, most_roots: float) -> Callable[[], int]:
    """A binary and a constraint for each component that has at most so many roots above it."""
    network = named(name)
    graph = nx.DiGraph(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    warnings.simplefilter("ignore", DeprecationWarning)  # of the CBC that comes with PuLP

    def solve() -> int:
        dag, problem = nx.condensation(graph), pulp.LpProblem("paper", pulp.LpMaximize)
        above: defaultdict[int, set[int]] = defaultdict(set)
        for c in nx.topological_sort(dag):
            above[c] = set().union(*(above[feeder] for feeder in dag.predecessors(c))) or {c}
        z = {
            c: problem.add_variable(f"z{c}", cat="Binary")
            for c in dag
            if len(above[c]) <= most_roots
        }
        problem += pulp.lpSum(len(dag.nodes[c]["members"]) * z[c] for c in z)
        problem += pulp.lpSum(z[c] for c in z if above[c] == {c}) <= BUDGET
        for c in z:
            problem += len(above[c]) * z[c] <= pulp.lpSum(z[root] for root in above[c])
        problem.solve(pulp.PULP_CBC_CMD(msg=False))
        return round(pulp.value(problem.objective))

    return solve


def all_proven() -> int:
    """How many of the independently known optima Pinfold both finds and proves."""
    proven = 0
    for entry, known in json.loads(dataset("expected.json").read_text()).items():
        name, *reverse = entry.split()
        network = pinfold.read_network(dataset(name), reverse=bool(reverse))
        for guarantee, counts in known["guaranteed_count"].items():
            for budget, count in counts.items():
                plan = pinfold.plan(network, int(budget), guarantee=guarantee)
                agree(plan.optimal and plan.guaranteed_count == count, f"{entry}, {budget} pins")
                proven += 1
    return proven


def rows() -> Iterator[Row]:
    note = f"all {all_proven()} known optima proven"
    for name in ("CollecTRI", "OmniPath"):
        work, mine = f"Plan, {BUDGET} pins, {name}", apart(ours, name)
        whole, pruned = apart(ungrouped, name, math.inf), apart(ungrouped, name, BUDGET)
        agree(mine.answer == whole.answer == pruned.answer, name)
        yield Row(work, mine, "ungrouped ILP, CBC", whole, 1 / 30, note)
        yield Row(work, mine, "the same, less what no 25 pins reach", pruned, None)
