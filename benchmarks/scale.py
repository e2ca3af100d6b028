"""A million nodes and nine million edges, beside a tenth of that."""

from collections.abc import Callable, Iterator

import pinfold
from benchmarks.measure import Row, agree, apart
from benchmarks.networks import fresh

MEGABYTES = 4_000


def whole_job(nodes: int) -> Callable[[], float]:
    generated = pinfold.generate("random", nodes)

    def run() -> float:
        network = fresh(generated)
        pinfold.analyze(network)
        plan = pinfold.plan(network, 25)
        steady = pinfold.steady_state(network, plan=plan)
        agree(plan.optimal and (steady.contained_count or 0) >= plan.guaranteed_count, "scale")
        return steady.error_bound

    return run


def rows() -> Iterator[Row]:
    large, small = apart(whole_job, 1_000_000), apart(whole_job, 100_000)
    sound = (large.megabytes or 0) < MEGABYTES and large.answer < 1e-8
    work = "Analyze, plan and steady state, 1,000,000 nodes"
    yield Row(work, large, "100,000 nodes", small, 20, f"error ≤ {large.answer:.0e}", sound)
