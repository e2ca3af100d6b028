"""Kill parts of a stack, and tell whether any harm was done. The endurance run uses this too."""

from contextlib import contextmanager, suppress

import psutil

from pinfold.server.store import graphs, networks
from pinfold.server.store.database import UNAVAILABLE, lock
from tests.stack.api import eventually

VICTIMS = ("child", "worker", "redis", "neo4j", "service", "everything")


def kill(stack, victim):
    """SIGKILL, with no warning. The local Redis keeps nothing on disk, so its data goes too."""
    if victim == "child":
        for child in children(stack):
            with suppress(psutil.NoSuchProcess):
                child.kill()
    else:
        several = {"everything": stack.parts, "worker": [stack.worker, stack.reserved]}
        for part in several.get(victim) or [getattr(stack, victim)]:
            part.kill()


def children(stack):
    workers = (stack.worker, stack.reserved)
    return [child for worker in workers for child in psutil.Process(worker.pid).children()]


def workers_logs(stack):
    return stack.worker.log.read_text() + stack.reserved.log.read_text()


def revive(stack):
    for part in stack.parts:
        if not part.pid:
            part.start()
    eventually(stack.healthy)


@contextmanager
def holding(api, *ids, label="Graph"):
    """Keep jobs from writing to these graphs, so that they cannot end too early for a test."""
    with suppress(*UNAVAILABLE), api.cypher._driver.session() as session:
        tx = session.begin_transaction()
        for id in ids:
            lock(lambda query, **given: tx.run(query, given).data(), label, id)
        yield


def graph_of(api, network):
    return networks.get(api.cypher, network).graph


def content(api, network):
    """All that is stored of a network, apart from its ids and times."""
    stored = networks.get(api.cypher, network)
    (row,) = api.cypher(
        """RETURN COLLECT {
            MATCH (n:Node {network: $id}) RETURN n {.*, network: 0, graph: 0} ORDER BY n.id
        } AS nodes, COLLECT {
            MATCH (c:Component {network: $id}) RETURN c {.*, network: 0, graph: 0,
                feeds: COLLECT { MATCH (c)-[:FEEDS]->(d) RETURN d.id ORDER BY d.id }} ORDER BY c.id
        } AS components""",
        id=network,
    )
    edges = graphs.load(api.cypher, stored).fingerprint
    return row | {"edges": edges, "summary": stored.summary, "revision": stored.revision}


def results_kept(api, job):
    return api.cypher("RETURN COUNT { (:Job {id: $job})-[:GAVE]->() } AS n", job=job)[0]["n"]
