"""Parts that go away, and come back."""

from contextlib import contextmanager

from tests.stack.api import eventually


@contextmanager
def without(stack, part):
    part.kill()
    try:
        yield
    finally:
        part.start()
        eventually(stack.healthy)


def test_a_job_outlives_its_worker(stack, api):
    network = api.store([("a", "b")])
    job = api.submit(network, "simulate", steps=1_500_000)
    api.wait(job, "running")
    with without(stack, stack.worker):
        health = api.http.get("/health")
        assert (health.status_code, health.json()["detail"]) == (503, "no answer from: worker")
    assert api.succeeded(job)["attempts"] == 2


def test_a_queued_job_outlives_redis(stack, api):
    network = api.store([("a", "b")])
    with without(stack, stack.worker):
        job = api.submit(network, "plan", budget=1)
        stack.redis.kill()
        assert "redis" in api.http.get("/health").json()["detail"]
        refused = api.http.post(f"/v1/networks/{network}/jobs", json={"kind": "plan", "budget": 1})
        stack.redis.start()
    assert refused.status_code == 503
    assert api.succeeded(job)["attempts"] == 1
    assert api.ids("jobs", network=network, kind="plan") == [job]


def test_requests_get_503_while_neo4j_is_down(stack, api):
    network = api.store([("a", "b")])
    with without(stack, stack.neo4j):
        assert api.http.get("/health").json()["detail"] == "no answer from: neo4j"
        assert api.http.get(f"/v1/networks/{network}").status_code == 503
    assert api.run(network, "plan", budget=1)[1]["guaranteed_count"] == 2
