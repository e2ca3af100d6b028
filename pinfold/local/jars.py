"""Neo4j's jars. Neo4j is under the GPL, so it is fetched and run, never shipped."""

import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from filelock import FileLock
from jgo.maven import MavenContext
from platformdirs import user_cache_path
from tqdm import tqdm

from pinfold.local.errors import StackError

TRIES = 3


@dataclass(frozen=True)
class Jar:
    coordinates: str
    sha256: str

    @property
    def name(self) -> str:
        return f"{self.coordinates.replace(':', '-')}.jar"

    def matches(self, path: Path) -> bool:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def neo4j_jars() -> list[Jar]:
    """A fixed list, as jgo's own resolver is slow and picks other versions than Maven."""
    lines = files(__package__).joinpath("neo4j-jars.txt").read_text().splitlines()
    return [Jar(*line.split()) for line in lines if not line.startswith("#")]


def cache_dir() -> Path:
    return Path(os.environ.get("PINFOLD_CACHE_DIR") or user_cache_path("pinfold")).resolve()


def fetch(jars: list[Jar], cache: Path) -> list[Path]:
    """Fetch the jars that are missing or damaged, and return where they all are."""
    folder, partial = cache / "jars", cache / "partial"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / "lock"):
        if missing := [jar for jar in jars if not jar.matches(folder / jar.name)]:
            shutil.rmtree(partial, ignore_errors=True)
            pool = ThreadPoolExecutor(8)
            try:
                done = pool.map(lambda jar: _download(jar, partial, folder), missing)
                list(tqdm(done, "Fetching Neo4j, once", len(missing), unit="jar", mininterval=0.5))
            finally:
                pool.shutdown(cancel_futures=True)
                shutil.rmtree(partial, ignore_errors=True)
    return [folder / jar.name for jar in jars]


def _download(jar: Jar, partial: Path, folder: Path) -> None:
    """A jar enters the cache only once it is whole and checked."""
    group, artifact, version, *classifier = jar.coordinates.split(":")
    for attempt in range(TRIES):
        maven = MavenContext(repo_cache=partial / str(attempt), timeout=60)
        try:
            path = (
                maven.project(group, artifact).at_version(version).artifact(*classifier).resolve()
            )
        except (OSError, RuntimeError, ValueError) as error:
            cause = str(error)
            continue
        if jar.matches(path):
            path.replace(folder / jar.name)
            return
        cause = "its SHA-256 is not the expected one"
    raise StackError(
        f"could not fetch {jar.coordinates}: {cause}. Check the connection and start again; "
        "what was fetched is kept"
    )
