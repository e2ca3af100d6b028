"""Jobs give the library's results, keep them, and write them back."""

import pytest

import pinfold
from tests.reference import random_case
from tests.stack.api import eventually

FORK = [("a", "b"), ("a", "c"), ("x", "y")]
FOREVER = 10**12  # steps


def properties(api, network, *names):
    query = "MATCH (n:Node {network: $id}) RETURN n.id AS id, [key IN $names | n[key]] AS found"
    return {row["id"]: row["found"] for row in api.cypher(query, id=network, names=names)}


@pytest.mark.parametrize("seed", range(5))
def test_jobs_equal_the_library_and_write_back(api, seed):
    case = random_case(seed)
    network, stored = case.network, api.store_case(case)
    plan = pinfold.plan(network, 2)
    states = {"states": {"a0": 3}, "default_state": -2}
    steady = pinfold.steady_state(network, plan=plan, **states)
    run = pinfold.simulate(network, 7, pin=["b0"], seed=seed)

    plan_job, result = api.run(stored, "plan", budget=2)
    assert pinfold.Plan(**result) == plan
    steady_job, result = api.run(stored, "steady-state", plan=plan_job, **states)
    assert pinfold.SteadyState(**result) == steady
    run_job, result = api.run(stored, "simulate", steps=7, pin=["b0"], seed=seed)
    assert pinfold.Simulation(**result) == run

    pinned_by = {pin.node: pin.leader for pin in plan.pins}
    assert properties(api, stored, "guaranteed", "pinned_by") == {
        node: [node in plan.guaranteed, pinned_by.get(node)] for node in case.nodes
    }
    assert properties(api, stored, "steady_state", "amplitude", "contained") == {
        node.id: [node.steady_state, node.amplitude, node.contained] for node in steady.nodes
    }
    assert properties(api, stored, "state") == {node.id: [node.state] for node in run.nodes}

    at = f"networks/{stored}"
    stamps = [api.get(at)[f"{kind}_job"] for kind in ("plan", "steady_state", "simulate")]
    assert stamps == [plan_job, steady_job, run_job]
    contained = [node.id for node in steady.nodes if node.contained]
    assert (
        api.ids(f"{at}/contained", limit=2) == api.ids(f"{at}/nodes", contained=True) == contained
    )
    assert api.ids(f"{at}/contained", job=plan_job) == list(plan.guaranteed)
    assert len(api.items("jobs", network=stored, limit=3)) == 4


def test_a_later_plan_replaces_the_properties_but_not_the_result(api):
    stored = api.store(FORK)
    first, result = api.run(stored, "plan", budget=2)
    api.run(stored, "plan", budget=1)
    assert api.get(f"jobs/{first}/result") == result
    assert api.ids(f"networks/{stored}/contained", job=first) == list("abcxy")
    assert api.ids(f"networks/{stored}/nodes", guaranteed=True) == list("abc")
    assert properties(api, stored, "pinned_by")["x"] == [None]


def test_jobs_that_finish_together_leave_one_whole_set(api):
    stored = api.store([(k, k + 1) for k in range(2000)])
    jobs = {api.submit(stored, "simulate", steps=0, default_state=k): k for k in range(6)}
    for job in jobs:
        api.succeeded(job)
    last = jobs[api.get(f"networks/{stored}")["simulate_job"]]
    assert {state for (state,) in properties(api, stored, "state").values()} == {last}


def test_assumed_signs_and_reading_options_are_stored(api):
    stored = api.upload("b,a,?\nc,b,2\n", reverse="true", unknown_sign="negative", leaders="a")
    _, result = api.run(stored, "steady-state")
    assert [node["steady_state"] for node in result["nodes"]] == pytest.approx([1, -1, -1])
    assert result["assumed_signs"] == 1


def test_cancelling_frees_the_worker_and_writes_nothing(api):
    stored = api.store(FORK)
    jobs = [api.submit(stored, "simulate", steps=FOREVER) for _ in range(3)]
    eventually(lambda: api.get(f"jobs/{jobs[0]}")["stage"] == "simulating")
    for job in jobs:
        assert api.http.post(f"/v1/jobs/{job}/cancel").json()["status"] == "cancelled"
        assert api.http.get(f"/v1/jobs/{job}/result").status_code == 409
    done, _ = api.run(stored, "plan", budget=1)
    assert api.http.post(f"/v1/jobs/{done}/cancel").status_code == 409
    assert properties(api, stored, "state")["a"] == [None]


def test_deleting_a_network_ends_its_jobs_and_spares_the_others(api):
    doomed, spared = api.store(FORK), api.store(FORK)
    job = api.submit(doomed, "simulate", steps=FOREVER)
    assert api.http.delete(f"/v1/networks/{doomed}").status_code == 204
    assert api.http.get(f"/v1/networks/{doomed}").status_code == 404
    assert api.wait(job)["status"] == "cancelled"
    eventually(lambda: api.count(doomed) == 0)
    assert api.ids(f"networks/{spared}/nodes") == list("abcxy")
    assert spared in api.ids("networks", limit=2)


def test_a_cancelled_import_leaves_nothing(api):
    chain = "\n".join(f"{k},{k + 1},1" for k in range(60_000))
    job = api.post("networks", files={"file": ("chain.csv", chain)})
    network = api.get(f"jobs/{job}")["network"]
    eventually(lambda: api.count(network) > 1)
    assert api.http.get(f"/v1/networks/{network}").status_code == 404
    assert api.http.post(f"/v1/jobs/{job}/cancel").status_code == 200
    eventually(lambda: api.count(network) == 0)
    assert network not in api.ids("networks")


def test_a_network_edited_behind_our_back_gives_no_guarantee(api):
    stored = api.store(FORK)
    api.cypher(
        """MATCH (x:Node {network: $id, id: 'x'}), (b:Node {network: $id, id: 'b'})
        CREATE (x)-[:INFLUENCES {weight: 1.0}]->(b)""",
        id=stored,
    )
    job = api.wait(api.submit(stored, "plan", budget=1))
    assert job["status"] == "failed"
    assert "no longer those that were imported" in job["error"]
