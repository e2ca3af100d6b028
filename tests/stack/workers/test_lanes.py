"""Quick work passes long work."""

import time

import pytest

from pinfold.server.broker import QUEUES, RESERVED, celery_app
from pinfold.server.lanes import TURNS
from tests.stack.api import FOREVER, FORK, eventually
from tests.stack.kills import graph_of, holding


@pytest.fixture
def crowded(api):
    """A network whose jobs end with the test."""
    yield (stored := api.store(FORK))
    api.http.delete(f"/v1/networks/{stored}")


def test_quick_jobs_pass_long_ones_which_say_how_long_they_have(api, crowded):
    running = api.busy(crowded)
    waiting = [api.submit(crowded, "simulate", **FOREVER) for _ in range(2)]
    api.run(crowded, "explain", node="b")
    api.upload(f"{'a' * 900},b,1\n" * 5000)  # many bytes, but one edge
    api.run(api.store(FORK), "plan", budget=1, guarantee="bounded", follower_bound=2)

    listed = {job["id"]: job for job in api.items("jobs", network=crowded)}
    assert [listed[job]["status"] for job in running + waiting] == 2 * ["running"] + 2 * ["queued"]
    assert [listed[job].get("jobs_ahead") for job in running + waiting] == [None, None, 0, 1]
    assert eventually(lambda: api.get(f"jobs/{running[0]}").get("seconds_left")) > 60


def test_a_job_that_runs_on_in_the_reserved_slot_makes_way_and_loses_nothing(stack, api, crowded):
    *running, tried = api.busy(crowded, reserved=True)
    later = api.submit(crowded, "simulate", **FOREVER)
    unsure = api.submit(crowded, "plan", budget=1)
    quick = api.submit(crowded, "explain", node="b")
    assert api.get(f"jobs/{quick}")["jobs_ahead"] == 0
    assert api.succeeded(quick)["finished"] < api.succeeded(unsure)["started"]

    assert api.get(f"jobs/{tried}")["status"] == "queued"
    eventually(lambda: f"job {tried}: sent again" in stack.service.log.read_text())
    assert api.get(f"jobs/{later}")["jobs_ahead"] == 1
    api.http.post(f"/v1/jobs/{running[0]}/cancel")
    assert api.wait(tried, "running")["attempts"] == 2
    assert not api.cypher("MATCH (j:Job {id: $id}) RETURN j.losses AS n", id=tried)[0]["n"]


def test_a_quick_job_that_is_held_up_keeps_the_reserved_slot(api, crowded):
    api.busy(crowded)
    with holding(api, graph_of(api, crowded)):
        held = api.wait(api.submit(crowded, "steady-state"), "running")["id"]
        waiting = api.submit(crowded, "explain", node="b")
        time.sleep(TURNS["unsure"] + 2)
    assert [api.succeeded(job)["attempts"] for job in (held, waiting)] == [1, 1]


def test_the_reserved_slot_takes_no_blocks_of_gains(stack):
    with celery_app(stack.settings) as app:
        asked = app.control.inspect(pattern=f"{RESERVED}*", matcher="glob", limit=1, timeout=60)
        (queues,) = asked.active_queues().values()
    assert {queue["name"] for queue in queues} == {QUEUES["quick"], QUEUES["unsure"]}
