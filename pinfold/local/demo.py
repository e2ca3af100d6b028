"""The paper's experiment, run through the HTTP API as any user would."""

import time
from collections.abc import Iterator
from typing import Any

import httpx

from pinfold.formats.writing import write_edge_list
from pinfold.local.errors import StackError
from pinfold.network.generators import PAPER_LEADER_STATES, generate
from pinfold.questions.jobs import JOB_KINDS
from pinfold.results.base import Result
from pinfold.results.structure import Analysis

NAME = "demo: the paper's shape"


def run_demo(client: httpx.Client) -> Iterator[tuple[str, Result]]:
    """Store the paper-shaped network, once, and yield each job's address and result."""
    network = _stored(client)
    address = f"/v1/networks/{network}"
    yield address, Analysis(**_answer(client.get(address))["summary"])

    def run(kind: str, **options: object) -> tuple[str, Result]:
        job = _finished(client, client.post(f"{address}/jobs", json={"kind": kind, **options}))
        found = f"/v1/jobs/{job['id']}/result"
        jobs[kind] = job["id"]
        return found, JOB_KINDS[kind].result(**_answer(client.get(found)))

    jobs: dict[str, str] = {}
    yield run("plan", budget=2, leader_states=PAPER_LEADER_STATES)
    yield run("steady-state", plan=jobs["plan"], follower_bound=20)
    yield run("simulate", plan=jobs["plan"], follower_bound=20, steps=10_000)


def _stored(client: httpx.Client) -> str:
    network = generate("paper")
    for stored in _answer(client.get("/v1/networks", params={"limit": 10_000}))["items"]:
        if (stored["name"], stored["fingerprint"]) == (NAME, network.fingerprint):
            return str(stored["id"])
    upload = {"file": ("paper.csv", write_edge_list(network).encode())}
    job = _finished(client, client.post("/v1/networks", data={"name": NAME}, files=upload))
    return str(job["network"])


def _finished(client: httpx.Client, accepted: httpx.Response) -> dict[str, Any]:
    job = _answer(accepted)
    while job["status"] in ("queued", "running"):
        time.sleep(0.1)
        job = _answer(client.get(accepted.headers["Location"]))
    if job["status"] != "succeeded":
        raise StackError(f"the demo's {job['kind']} job ended as {job['status']}: {job['error']}")
    return job


def _answer(response: httpx.Response) -> dict[str, Any]:
    if not response.is_success:
        raise StackError(f"the demo got {response.status_code}: {response.text}")
    return dict(response.json())
