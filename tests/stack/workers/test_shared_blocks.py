"""Blocks of gains are shared among workers, kept, and made up for when lost."""

import re
import sys

import numpy as np
import pytest

import pinfold
from pinfold.local.processes import Part
from pinfold.server.broker import BLOCK_QUEUE
from tests.stack.api import eventually

BOUNDED = {"budget": 0, "guarantee": "bounded", "follower_bound": 3, "time_limit": 300}


@pytest.fixture(scope="module")
def network():
    """1,500 roots above a component that takes a while to solve."""
    rng, core = np.random.default_rng(0), pinfold.generate("random", 4000)
    rows = [*zip(core.sources, core.targets, core.weights, strict=True)]
    return pinfold.from_edges(rows + [(f"r{k // 2}", rng.integers(4000), 1) for k in range(3000)])


@pytest.fixture(scope="module")
def alone(network):
    return pinfold.plan(network, **BOUNDED).guaranteed


@pytest.fixture
def second_worker(stack, tmp_path):
    command = [
        sys.executable,
        "-m",
        "pinfold_workers",
        "--concurrency=1",
        f"--queues={BLOCK_QUEUE}",
    ]
    worker = Part("A second worker", command, tmp_path / "worker.log", stack.settings.variables())
    worker.start()
    eventually(lambda: "ready" in worker.log.read_text())
    yield worker
    worker.kill()


def solved(worker, job):
    return set(re.findall(rf"job {job}: solved block (\d+)", worker.log.read_text()))


def test_two_workers_share_the_blocks_and_keep_them(stack, api, network, alone, second_worker):
    with pinfold.Client(stack.url) as client:
        stored = client.upload(network)
        first = stored.submit("plan", **BOUNDED)
        assert first.result().guaranteed == alone
        assert 0 < len(alone) < 4000
        assert all(solved(worker, first.info.id) for worker in (stack.worker, second_worker))

        later = stored.submit("plan", **BOUNDED | {"follower_bound": 2, "leader_states": [-1.5]})
        assert set(later.result().guaranteed) > set(alone)
        assert not any(solved(worker, later.info.id) for worker in (stack.worker, second_worker))

        pinned = BOUNDED | {"pin": ["7", "r1"]}
        assert stored.plan(**pinned).guaranteed == pinfold.plan(network, **pinned).guaranteed
        stored.delete()
    eventually(lambda: api.count(stored.info.id) == 0)
    assert not api.cypher("MATCH (k:Kept) WHERE NOT ()-[:KEEPS]->(k) RETURN k")


def test_a_killed_worker_s_block_is_solved_again(stack, api, network, alone, second_worker):
    taken = """MATCH (:Graph {network: $id})-[:KEEPS]->(k) WHERE k.done IS NULL
        RETURN count(k) AS count"""
    with pinfold.Client(stack.url) as client:
        stored = client.upload(network)
        # This fills the first worker's other slot, so that a second block is the second worker's.
        endless = client.upload(pinfold.from_edges([("a", "b")])).submit("simulate", steps=10**9)
        try:
            api.wait(endless.info.id, "running")
            job = stored.submit("plan", **BOUNDED)
            eventually(lambda: api.cypher(taken, id=stored.info.id)[0]["count"] == 2)
            second_worker.kill()
            assert (job.result().guaranteed, job.info.attempts) == (alone, 1)
        finally:
            endless.cancel()
