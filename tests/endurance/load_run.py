"""Query and submit from many clients while a large file is imported, on a stack of its own.

python -m tests.endurance.load_run $PINFOLD_DATASETS/soc-sign-Slashdot090221.txt.gz
"""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import numpy as np

import pinfold
from pinfold.formats.writing import write_edge_list
from pinfold.local.stack import running
from tests.stack.api import Api, eventually

CLIENTS = 32
MOST_REQUESTS = 5000  # for each client


def requests(network, job, rng):
    """A name, a method, a path and a body for each sort of request."""
    at, node = f"/v1/networks/{network}", rng.randrange(1, 1500)
    asked = rng.choice(
        [
            {"kind": "plan", "budget": 2},
            {"kind": "steady-state", "pin": [str(node)]},
            {"kind": "simulate", "steps": 100},
        ]
    )
    return [
        ("network", "GET", at, None),
        ("one node", "GET", f"{at}/nodes?id={node}", None),
        ("100 nodes", "GET", f"{at}/nodes?limit=100", None),
        ("upstream", "GET", f"{at}/upstream?node={node}&limit=100", None),
        ("components", "GET", f"{at}/components?limit=100", None),
        ("contained", "GET", f"{at}/contained?limit=100", None),
        ("job", "GET", f"/v1/jobs/{job}", None),
        ("jobs", "GET", "/v1/jobs?limit=20", None),
        ("health", "GET", "/health", None),
        ("submit", "POST", f"{at}/jobs", asked),
    ]


def hammer(stack, network, job, seed, end):
    """Each request's name, status and seconds, and the jobs that were accepted."""
    rng, answers, jobs = random.Random(seed), [], []
    with stack.client() as http:
        while time.monotonic() < end and len(answers) < MOST_REQUESTS:
            name, method, path, body = rng.choice(requests(network, job, rng))
            response = http.request(method, path, json=body)
            answers.append((name, response.status_code, response.elapsed.total_seconds()))
            if response.status_code == 202:
                jobs.append(job := response.json()["id"])
    return answers, jobs


def report(answers):
    print("| Request | Count | Median | 95% | 99% | Longest |")
    for name in [*sorted({name for name, _, _ in answers}), "all"]:
        seconds = [taken for which, _, taken in answers if name in (which, "all")]
        figures = (f"{each:.2f}" for each in np.percentile(seconds, [50, 95, 99, 100]))
        print(f"| {name} | {len(seconds):,} | {' | '.join(figures)} |")


@click.command()
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=60)
def main(file, seconds):
    with TemporaryDirectory() as folder, running(Path(folder)) as stack, closing(Api(stack)) as api:
        network = api.upload(write_edge_list(pinfold.generate("paper")))
        first, _ = api.run(network, "plan", budget=2)
        end = time.monotonic() + seconds
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(hammer, stack, network, first, k, end) for k in range(CLIENTS)]
            importing = api.post("networks", files={"file": (file.name, file.read_bytes())})
        answers = [answer for client in clients for answer in client.result()[0]]
        accepted = [job for client in clients for job in client.result()[1]]
        report(answers)
        statuses = Counter(status for _, status, _ in answers)
        print("statuses:", dict(statuses))

        eventually(lambda: all(job["finished"] for job in api.items("jobs")), 600)
        jobs = {job["id"]: job for job in api.items("jobs")}
        ends = Counter(
            (jobs[job]["status"], jobs[job]["attempts"]) for job in [importing, *accepted]
        )
        print("jobs by status and attempts:", dict(ends))
        start, stop = (
            datetime.fromisoformat(jobs[importing][at]) for at in ("started", "finished")
        )
        summary = api.get(f"jobs/{importing}/result")
        print(f"imported {summary['edges']:,} edges in {(stop - start).total_seconds():.0f} s")
        assert set(statuses) <= {200, 202, 429}
        assert {status for status, _ in ends} == {"succeeded"}


if __name__ == "__main__":
    main()
