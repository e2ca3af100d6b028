"""Neo4j, Redis, a worker and the service, started and stopped as one."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
from filelock import FileLock, Timeout
from pydantic import SecretStr

from pinfold.local import jars, servers
from pinfold.local.processes import (
    LOOPBACK,
    Part,
    StackError,
    free_ports,
    wait_until,
    write_private,
)
from pinfold.settings import Settings
from pinfold.store.database import Database


@dataclass(frozen=True)
class Stack:
    url: str
    settings: Settings
    settings_file: Path  # PINFOLD_* variables, for more workers or one's own Cypher
    neo4j: Part
    redis: Part
    worker: Part
    service: Part

    @property
    def parts(self) -> list[Part]:
        return [self.worker, self.service, self.redis, self.neo4j]

    def client(self) -> httpx.Client:
        # A proxy from the environment must not come between us and loopback.
        return httpx.Client(base_url=self.url, timeout=120, trust_env=False)

    def healthy(self) -> bool:
        try:
            with self.client() as client:
                return client.get("/health").is_success
        except httpx.TransportError:
            return False


@contextmanager
def running(data_dir: Path, port: int = 0) -> Iterator[Stack]:
    """Run the stack on loopback over the data in `data_dir`. Port 0 takes a free one."""
    home = data_dir.resolve()
    with _exclusive(home), ExitStack() as started:
        stack = _configure(home, port)

        def start(*parts: Part) -> None:
            for part in parts:
                started.callback(part.stop)
                part.start()

        start(stack.neo4j, stack.redis, stack.worker)
        with closing(Database(stack.settings)) as db:
            wait_until(db.answers, [stack.neo4j, stack.redis])
        start(stack.service)
        wait_until(stack.healthy, stack.parts)
        yield stack


@contextmanager
def _exclusive(home: Path) -> Iterator[None]:
    lock = FileLock(home / "lock", timeout=0)
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise StackError(
            f"another 'pinfold up' is using {home}; stop it, or choose another --data-dir"
        ) from None
    except OSError as error:
        raise StackError(
            f"cannot use {home} ({error.strerror}); choose another --data-dir"
        ) from None
    try:
        yield
    finally:
        lock.release()


def _configure(home: Path, port: int) -> Stack:
    free_ports(port)  # before a long fetch, not after
    classpath = jars.fetch(jars.neo4j_jars(), jars.cache_dir())
    logs = home / "logs"
    logs.mkdir(exist_ok=True)
    port, bolt_port, redis_port = free_ports(port, 0, 0)
    neo4j, password = servers.neo4j(home / "neo4j", classpath, bolt_port, logs)
    redis, redis_url = servers.redis(home, redis_port, logs)

    settings = Settings(
        neo4j_uri=f"bolt://{LOOPBACK}:{bolt_port}",
        neo4j_user="neo4j",
        neo4j_password=SecretStr(password),
        redis_url=SecretStr(redis_url),
        host=LOOPBACK,
        port=port,
    )
    variables = {
        f"PINFOLD_{name.upper()}": each.get_secret_value() if isinstance(each, SecretStr) else each
        for name, each in settings
    }
    environment = {name: str(value) for name, value in variables.items()}
    settings_file = home / "stack.env"
    write_private(settings_file, "".join(f"{name}={value}\n" for name, value in variables.items()))

    def ours(name: str, module: str) -> Part:
        return Part(
            f"The {name}", [sys.executable, "-m", module], logs / f"{name}.log", environment
        )

    worker, service = ours("worker", "pinfold_workers"), ours("service", "pinfold_service")
    return Stack(
        f"http://{LOOPBACK}:{port}", settings, settings_file, neo4j, redis, worker, service
    )
