"""Share the stack as a lab does, at full size: long jobs, large uploads and large options.

python -m tests.endurance.crowd_run
"""

import io
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import polars as pl
import psutil

from pinfold.local.stack import running
from tests.stack.api import FOREVER, FORK, Api, eventually

UPLOAD = 100 * 10**6  # bytes
NODES = 82_000


def timed(work):
    began = time.monotonic()
    return work(), time.monotonic() - began


def memory(stack):
    """Of the service with its children, counting twice what they share."""
    service, total = psutil.Process(stack.service.pid), 0
    for process in (service, *service.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total


def write_uploads(folder):
    ends = np.random.default_rng(0).integers(10**5, 10**6, (2, UPLOAD // 16))
    edges = pl.DataFrame({"source": ends[0], "target": ends[1], "weight": 1})
    edges.write_csv(folder / "edges.csv")
    rows = edges.head(UPLOAD // 22).select(
        pl.format('["{}","{}",{}]', *edges.columns).str.join(",")
    )
    (folder / "edges.json").write_text(f'{{"edges": [{rows.item()}]}}')
    return [folder / "edges.csv", folder / "edges.csv", folder / "edges.json"]


def upload(url, path):
    with path.open("rb") as file:
        sent = {"files": {"file": file}}
        if path.suffix == ".json":
            sent = {"content": file, "headers": {"Content-Type": "application/json"}}
        answer = httpx.post(f"{url}/v1/networks", timeout=600, trust_env=False, **sent)
    assert answer.status_code == 202, answer.text
    return answer.json()["id"]


def beside_long_jobs(api, stored):
    going = [api.submit(stored, "simulate", **FOREVER) for _ in range(3)]
    eventually(lambda: api.get("jobs", status="running")["total"] == 2)
    _, explained = timed(lambda: api.run(stored, "explain", node="b"))
    _, imported = timed(lambda: api.store(FORK))
    for job in going:
        assert api.http.post(f"/v1/jobs/{job}/cancel").status_code == 200
    print(f"beside three simulations: explain {explained:.2f} s, an import {imported:.2f} s")
    assert explained + imported < 15


def during_large_uploads(stack, api, stored, files):
    others = [
        lambda: api.get(f"networks/{stored}/upstream", node="b"),
        lambda: api.get("jobs", limit=10),
        lambda: api.submit(stored, "explain", node="b"),
        lambda: api.post("networks", json={"edges": FORK}),
    ]
    for ask in others:  # Neo4j plans a query when it first sees it
        ask()
    waits, most, began = [], 0, time.monotonic()
    with ProcessPoolExecutor(3, multiprocessing.get_context("spawn")) as pool:
        sending = [pool.submit(upload, stack.url, file) for file in files]
        while not all(each.done() for each in sending):
            for ask in others:
                waits.append(timed(ask)[1])
                most = max(most, memory(stack))
                time.sleep(0.1)
    print(
        f"uploads in {time.monotonic() - began:.0f} s: the service took {most / 1e6:,.0f} MB, "
        f"and the slowest of {len(waits)} other requests {max(waits):.2f} s"
    )
    for each in sending:
        assert api.http.post(f"/v1/jobs/{each.result()}/cancel").status_code == 200
    assert (most < 1.5e9, max(waits) < 1) == (True, True)


def large_requests(api, table):
    broken = {"file": io.BytesIO(table.read_bytes().replace(b",1\n", b"\n", 1))}
    refusal, seconds = timed(lambda: api.refusal("POST", "networks", files=broken))
    print(f"a broken first row in 100 MB: {seconds:.1f} s ({refusal})")
    stored = api.upload("".join(f"hub,{node},1\n" for node in range(NODES)))
    values = {str(node): node for node in range(NODES)}
    job, seconds = timed(lambda: api.submit(stored, "plan", budget=1, values=values))
    print(f"values for {NODES:,} nodes: {seconds:.1f} s")
    api.succeeded(job)
    unknown = {"kind": "plan", "budget": 1, "values": {f"x{node}": 1 for node in range(10**6)}}
    refusal, seconds = timed(lambda: api.refusal("POST", f"networks/{stored}/jobs", json=unknown))
    print(f"a million unknown ids: {seconds:.1f} s ({refusal})")


def main():
    with TemporaryDirectory() as folder:
        files = write_uploads(Path(folder))
        with running(Path(folder) / "stack") as stack, closing(Api(stack)) as api:
            stored = api.store(FORK)
            beside_long_jobs(api, stored)
            large_requests(api, files[0])
            during_large_uploads(stack, api, stored, files)
            eventually(lambda: api.litter() == 0, 600)


if __name__ == "__main__":
    main()
