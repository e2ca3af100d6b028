"""`pinfold backup` and `pinfold restore`."""

import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import IO

import click

from pinfold.local.errors import StackError
from pinfold.server.records import ConflictError
from pinfold.server.settings import Settings
from pinfold.server.store.backup import restoring, saving
from pinfold.server.store.backup.contents import Totals
from pinfold.server.store.blobs import LapsedError
from pinfold.server.store.database import UNAVAILABLE, Database, NoMemoryError
from pinfold.server.store.schema import FormatError
from pinfold.support.errors import InputError, counted

PATIENCE = 30  # seconds to wait for a Neo4j that is away


def backup(file: Path, data_dir: Path | None) -> None:
    with _whole_or_absent(file) as draft, _database(data_dir, create=False) as db:
        totals = saving.save(db, draft)
    click.echo(f"Saved {_described(totals)} to {file}.")


def restore(file: Path, data_dir: Path | None) -> None:
    with file.open("rb") as source:
        archive = restoring.open_backup(source)
        with _database(data_dir, create=True) as db:
            totals = restoring.restore(db, archive)
    click.echo(f"Restored {_described(totals)}.")


def _described(totals: Totals) -> str:
    return f"{counted(totals.networks, 'network')} and {counted(totals.jobs, 'job')}"


@contextmanager
def _whole_or_absent(file: Path) -> Iterator[IO[bytes]]:
    """A backup that fails must leave the one before it as it was. Only its owner can read it."""
    try:
        with tempfile.TemporaryDirectory(prefix=f".{file.name}-", dir=file.parent) as folder:
            draft = Path(folder) / "draft"
            draft.touch(mode=0o600)
            with draft.open("wb") as opened:
                yield opened
                opened.flush()
                os.fsync(opened.fileno())
            draft.replace(file)
    except OSError as error:
        raise InputError(f"cannot write {file} ({error.strerror}); choose another place") from None


@contextmanager
def _database(data_dir: Path | None, *, create: bool) -> Iterator[Database]:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that what was started is stopped
    try:
        with _reach(data_dir, create) as settings, closing(Database(settings, PATIENCE)) as db:
            yield db
    except UNAVAILABLE as error:
        raise click.ClickException(f"Neo4j does not answer ({error}); run this again") from None
    except (StackError, FormatError, ConflictError, NoMemoryError, LapsedError) as error:
        raise click.ClickException(str(error)) from None


def _reach(data_dir: Path | None, create: bool) -> AbstractContextManager[Settings]:
    if data_dir is None and os.environ.get("PINFOLD_NEO4J_URI"):
        return nullcontext(Settings.read())
    from pinfold.local import stack  # Compose's image lacks the extra that this needs

    return stack.database_of(data_dir or stack.usual_data_dir(), create=create)
