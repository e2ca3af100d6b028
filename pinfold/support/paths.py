"""Errors that name the file they are about."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from pinfold.support.errors import InputError

AnyPath = str | os.PathLike[str]


@contextmanager
def naming(path: AnyPath) -> Iterator[None]:
    """Put the file's name in front of whatever goes wrong with it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
