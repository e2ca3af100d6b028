"""`pinfold up`, as a user runs it."""

import re
import signal
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from types import SimpleNamespace

import httpx
import pytest

from pinfold.local import jars
from pinfold.local.processes import StackError
from pinfold.settings import Settings
from pinfold.store import schema
from tests.stack.api import Api

UP = [sys.executable, "-m", "pinfold", "up"]


@contextmanager
def up(folder, stop, *flags):
    command = [*UP, "--port=0", f"--data-dir={folder}", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            printed = ""
            while not (address := re.search(r"serving at (\S+)", printed)):
                printed += (line := process.stdout.readline())
                assert line, printed
            settings = Settings(_env_file=folder / "stack.env")
            stack = SimpleNamespace(
                settings=settings, client=lambda: httpx.Client(base_url=address[1])
            )
            with closing(Api(stack)) as api:
                yield api, printed
        finally:
            process.send_signal(stop)
            status = process.wait()
    assert status == 0
    for listening in (address[1], settings.neo4j_uri, settings.redis_url.get_secret_value()):
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", httpx.URL(listening).port))


def test_the_demo_and_a_restart(tmp_path):
    folder = tmp_path / "my data"
    with up(folder, signal.SIGINT, "--demo") as (api, printed):
        assert "to guarantee 530 of 1,500 followers" in printed
        assert "After 10,000 steps" in printed
        (network,) = api.items("networks")
        nodes = api.items(f"networks/{network['id']}/nodes")
        results = {job: api.get(f"jobs/{job}/result") for job in api.ids("jobs")}

        second = subprocess.run([*UP, f"--data-dir={folder}"], capture_output=True, text=True)
        assert (second.returncode, "another 'pinfold up'" in second.stderr) == (1, True)
        assert (folder / "stack.env").stat().st_mode & 0o077 == 0

    with up(folder, signal.SIGTERM) as (api, _):
        assert api.items("networks") == [network]
        assert api.items(f"networks/{network['id']}/nodes") == nodes
        assert {job: api.get(f"jobs/{job}/result") for job in api.ids("jobs")} == results


def test_bitcoin_alpha_end_to_end(tmp_path, datasets):
    guaranteed = (
        "MATCH (n:Node {network: $id, guaranteed: true}) RETURN count(n), count(n.pinned_by)"
    )
    with up(tmp_path, signal.SIGTERM) as (api, _):
        network = api.upload((datasets / "soc-sign-bitcoinalpha.csv").read_bytes())
        few, _ = api.run(network, "plan", budget=5)
        assert list(api.cypher(guaranteed, id=network)[0].values()) == [9, 5]
        many, _ = api.run(network, "plan", budget=25)

    with up(tmp_path, signal.SIGTERM) as (api, _):
        summary = api.get(f"networks/{network}")["summary"]
        assert (summary["components"], summary["roots"]) == (540, 31)
        for job, count in ((few, 9), (many, 3771)):
            assert api.get(f"jobs/{job}/result")["guaranteed_count"] == count
            assert len(api.ids(f"networks/{network}/contained", job=job)) == count
        assert list(api.cypher(guaranteed, id=network)[0].values()) == [3771, 25]


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        command = [*UP, f"--port={busy.getsockname()[1]}", f"--data-dir={tmp_path}"]
        done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "choose another with --port" in done.stderr) == (1, True)


def test_a_damaged_jar_is_fetched_again_and_a_wrong_one_refused(tmp_path):
    jar = next(jar for jar in jars.neo4j_jars() if "slf4j-api" in jar.coordinates)
    (tmp_path / "jars").mkdir()
    (tmp_path / "jars" / jar.name).write_bytes(b"cut short")
    assert jar.matches(jars.fetch([jar], tmp_path)[0])
    with pytest.raises(StackError, match="SHA-256"):
        jars.fetch([jars.Jar(jar.coordinates, "0" * 64)], tmp_path)


def test_a_later_format_is_refused(api):
    stamp = "MATCH (s:Store) SET s.format_version = $version"
    api.cypher(stamp, version=schema.FORMAT_VERSION + 1)
    try:
        with pytest.raises(schema.FormatError, match="upgrade Pinfold"):
            schema.prepare(api.cypher)
    finally:
        api.cypher(stamp, version=schema.FORMAT_VERSION)
