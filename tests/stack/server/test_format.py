"""The stored format's version, and its migrations."""

import subprocess

import pytest
from neo4j.exceptions import ClientError

from pinfold.server.store import schema

NOW = schema.FORMAT_VERSION
# Two at a time; it fails on a probe whose `old` is 0.
RENAME = """MATCH (p:Probe) WHERE p.old IS NOT NULL WITH p ORDER BY p.old DESC LIMIT 2
    SET p.new = 60 / p.old REMOVE p.old RETURN count(p) AS changed"""
RELABEL = "MATCH (p:Probe) WHERE NOT p:Done SET p:Done, p.new = -p.new RETURN count(p) AS changed"


@pytest.fixture
def db(api):
    yield api.cypher
    api.cypher("MATCH (p:Probe) DELETE p")
    api.cypher("MATCH (s:Store) SET s.format_version = $version", version=NOW)


def version(db):
    return db("MATCH (s:Store) RETURN s.format_version AS version")[0]["version"]


def test_migrations_run_once_in_order_and_go_on_after_a_break(db):
    later = (*schema.MIGRATIONS, RENAME, RELABEL)
    db("UNWIND range(0, 5) AS k CREATE (:Probe {old: k})")
    with pytest.raises(ClientError, match="by zero"):
        schema.prepare(db, later)
    assert (version(db), len(db("MATCH (p:Probe) WHERE p.new > 0 RETURN 1"))) == (NOW, 4)

    db("MATCH (p:Probe {old: 0}) SET p.old = 6")
    for _ in range(2):
        schema.prepare(db, later)
        (row,) = db("MATCH (p:Done) WITH p ORDER BY p.new RETURN collect(p.new) AS new")
        assert (version(db), row["new"]) == (NOW + 2, [-60, -30, -20, -15, -12, -10])


def test_a_later_format_is_refused(stack, db):
    db("MATCH (s:Store) SET s.format_version = $version", version=NOW + 1)
    service = stack.service
    done = subprocess.run(service.command, env=service.environment, capture_output=True, text=True)
    assert (done.returncode, "upgrade Pinfold" in done.stderr) == (1, True)
    with pytest.raises(schema.FormatError, match="upgrade Pinfold"):
        schema.require_current(db)
    assert version(db) == NOW + 1
