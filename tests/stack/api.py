"""The HTTP API as the tests use it."""

import time

from pinfold.store.database import Database


def eventually(probe, seconds=90):
    """The first true answer of `probe`."""
    end = time.monotonic() + seconds
    while not (answer := probe()):
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.03)
    return answer


class Api:
    def __init__(self, stack):
        self.http = stack.client()
        self.cypher = Database(stack.settings)

    def close(self):
        self.http.close()
        self.cypher.close()

    def get(self, path, **query):
        response = self.http.get(f"/v1/{path}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    def items(self, path, **query):
        """All pages' items."""
        pages = [self.get(path, **query)]
        while pages[-1]["next"]:
            pages.append(self.get(path, **query, cursor=pages[-1]["next"]))
        items = [item for page in pages for item in page["items"]]
        assert {page["total"] for page in pages} == {len(items)}
        return items

    def ids(self, path, **query):
        return sorted(item["id"] for item in self.items(path, **query))

    def post(self, path, **content):
        response = self.http.post(f"/v1/{path}", **content)
        assert response.status_code == 202, response.text
        assert response.headers["Location"] == f"/v1/jobs/{response.json()['id']}"
        return response.json()["id"]

    def wait(self, job, *statuses):
        def reached():
            found = self.get(f"jobs/{job}")
            return found["status"] in (*statuses, "succeeded", "failed", "cancelled") and found

        return eventually(reached)

    def succeeded(self, job):
        found = self.wait(job)
        assert found["status"] == "succeeded", found
        return found

    def upload(self, content, **options):
        job = self.post("networks", files={"file": ("edges.csv", content)}, data=options)
        return self.succeeded(job)["network"]

    def store(self, edges, **options):
        return self.succeeded(self.post("networks", json={"edges": edges, **options}))["network"]

    def store_case(self, case):
        options = {"nodes": case.nodes, "leaders": case.leaders, "weighting": case.weighting}
        return self.store(case.triples, **options)

    def submit(self, network, kind, **options):
        return self.post(f"networks/{network}/jobs", json={"kind": kind, **options})

    def run(self, network, kind, **options):
        job = self.succeeded(self.submit(network, kind, **options))["id"]
        return job, self.get(f"jobs/{job}/result")

    def count(self, network):
        """How many vertices in Neo4j belong to the network, jobs aside."""
        query = "MATCH (n:Node|Component|Graph {network: $id}) RETURN count(n) AS count"
        return self.cypher(query, id=network)[0]["count"]
