"""Quick work passes long work."""

import pytest

from pinfold.server.broker import QUEUES, RESERVED, celery_app
from tests.stack.api import FOREVER, FORK, eventually


@pytest.fixture
def crowded(api):
    """A network whose jobs end with the test."""
    yield (stored := api.store(FORK))
    api.http.delete(f"/v1/networks/{stored}")


def test_quick_jobs_pass_long_ones_which_say_how_long_they_have(api, crowded):
    running = api.busy(crowded)
    waiting = [api.submit(crowded, "simulate", **FOREVER) for _ in range(2)]
    api.run(crowded, "explain", node="b")
    api.run(api.store(FORK), "plan", budget=1, guarantee="bounded", follower_bound=2)

    listed = {job["id"]: job for job in api.items("jobs", network=crowded)}
    assert [listed[job]["status"] for job in running + waiting] == 2 * ["running"] + 2 * ["queued"]
    assert [listed[job].get("jobs_ahead") for job in running + waiting] == [None, None, 0, 1]
    assert eventually(lambda: api.get(f"jobs/{running[0]}").get("seconds_left")) > 60


def test_a_job_that_runs_on_in_the_reserved_slot_makes_way_and_loses_nothing(api, crowded):
    *running, tried = api.busy(crowded, reserved=True)
    unsure = api.submit(crowded, "plan", budget=1)
    quick = api.submit(crowded, "explain", node="b")
    assert api.get(f"jobs/{quick}")["jobs_ahead"] == 0
    assert api.succeeded(quick)["finished"] < api.succeeded(unsure)["started"]

    assert api.get(f"jobs/{tried}")["status"] == "queued"
    api.http.post(f"/v1/jobs/{running[0]}/cancel")
    assert api.wait(tried, "running")["attempts"] == 2
    assert not api.cypher("MATCH (j:Job {id: $id}) RETURN j.losses AS n", id=tried)[0]["n"]


def test_the_reserved_slot_takes_no_blocks_of_gains(stack):
    with celery_app(stack.settings) as app:
        asked = app.control.inspect(pattern=f"{RESERVED}*", matcher="glob", limit=1, timeout=60)
        (queues,) = asked.active_queues().values()
    assert {queue["name"] for queue in queues} == {QUEUES["quick"], QUEUES["unsure"]}
