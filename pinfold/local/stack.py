"""Neo4j, Redis, the workers and the service, started and stopped as one."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
from filelock import FileLock, Timeout
from platformdirs import user_data_path
from pydantic import SecretStr

from pinfold.local import jars, leftovers, servers
from pinfold.local.errors import StackError
from pinfold.local.processes import (
    LOOPBACK,
    Part,
    free_ports,
    wait_until,
    write_private,
)
from pinfold.server.settings import Settings
from pinfold.server.store.database import Database

_SETTINGS_FILE = "stack.env"


class FolderInUseError(StackError):
    """Another process runs a stack on this data folder."""


@dataclass(frozen=True)
class Stack:
    url: str
    settings: Settings
    settings_file: Path  # PINFOLD_* variables, for more workers or one's own Cypher
    neo4j: Part
    redis: Part
    worker: Part
    reserved: Part  # the worker that keeps a slot for quick jobs
    service: Part

    @property
    def parts(self) -> list[Part]:
        return [self.worker, self.reserved, self.service, self.redis, self.neo4j]

    def client(self) -> httpx.Client:
        token = (self.settings.token or self.settings.read_token).get_secret_value()
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        # A proxy from the environment must not come between us and loopback.
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)

    def healthy(self) -> bool:
        try:
            with self.client() as client:
                return client.get("/health").is_success
        except httpx.TransportError:
            return False


def usual_data_dir() -> Path:
    return user_data_path("pinfold")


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

        start(stack.neo4j, stack.redis, stack.worker, stack.reserved)
        _wait_for_neo4j(stack)
        start(stack.service)
        wait_until(stack.healthy, stack.parts)
        yield stack


@contextmanager
def database_of(data_dir: Path, *, create: bool) -> Iterator[Settings]:
    """The way to a folder's Neo4j, which is started for the while if no stack runs there."""
    home = data_dir.resolve()
    if not create and not (home / "neo4j" / "data").is_dir():
        raise StackError(f"{home} holds no data; name the folder with --data-dir")
    with ExitStack() as started:
        try:
            started.enter_context(_exclusive(home))
        except FolderInUseError:
            settings = _settings_in(home / _SETTINGS_FILE)
        else:
            stack = _configure(home, 0)
            started.callback(stack.neo4j.stop)
            stack.neo4j.start()
            _wait_for_neo4j(stack)
            settings = stack.settings
        yield settings


def _settings_in(file: Path) -> Settings:
    """The file alone counts: the environment may point at another stack."""
    try:
        pairs = [line.split("=", 1) for line in file.read_text().splitlines()]
    except FileNotFoundError:
        raise StackError(f"the stack in {file.parent} is still starting; try again") from None
    values = {name.removeprefix("PINFOLD_").lower(): value for name, value in pairs}
    return Settings.model_validate(values)


def _wait_for_neo4j(stack: Stack) -> None:
    with closing(Database(stack.settings)) as db:
        wait_until(lambda: not db.fault(), [stack.neo4j])


@contextmanager
def _exclusive(home: Path) -> Iterator[None]:
    lock = FileLock(home / "lock", timeout=0)
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise FolderInUseError(
            f"another 'pinfold up' is using {home}; stop it, or choose another --data-dir"
        ) from None
    except OSError as error:
        raise StackError(
            f"cannot use {home} ({error.strerror}); choose another --data-dir"
        ) from None
    try:
        (home / _SETTINGS_FILE).unlink(missing_ok=True)  # its ports are those of an earlier run
        leftovers.end_all(home / "logs")
        yield
    finally:
        lock.release()


def _configure(home: Path, port: int) -> Stack:
    given = Settings.read()  # these two before a long fetch, not after
    free_ports(port)
    classpath = jars.fetch(jars.neo4j_jars(), jars.cache_dir())
    logs = home / "logs"
    logs.mkdir(mode=0o700, exist_ok=True)
    port, bolt_port, redis_port = free_ports(port, 0, 0)
    database = servers.database_in(home / "neo4j") or given.neo4j_database
    neo4j, password = servers.neo4j(
        home / "neo4j", classpath, bolt_port, logs, database, given.neo4j_heap
    )
    redis, redis_url = servers.redis(home, redis_port, logs)

    settings = given.model_copy(
        update={
            "neo4j_uri": f"bolt://{LOOPBACK}:{bolt_port}",
            "neo4j_user": "neo4j",
            "neo4j_password": SecretStr(password),
            "neo4j_database": database,
            "redis_url": SecretStr(redis_url),
            "host": LOOPBACK,
            "port": port,
        }
    )
    environment, settings_file = settings.variables(), home / _SETTINGS_FILE
    lines = [f"{name}={value}\n" for name, value in environment.items() if value]
    write_private(settings_file, "".join(lines))

    def ours(name: str, *module: str) -> Part:
        log = logs / f"{name.replace(' ', '-')}.log"
        return Part(f"The {name}", [sys.executable, "-m", *module], log, environment)

    return Stack(
        f"http://{LOOPBACK}:{port}",
        settings,
        settings_file,
        neo4j,
        redis,
        worker=ours("worker", "pinfold_workers"),
        reserved=ours("reserved worker", "pinfold_workers", "--reserved"),
        service=ours("service", "pinfold_service"),
    )
