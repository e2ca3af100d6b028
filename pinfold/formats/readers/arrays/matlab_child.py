"""A program that turns a .mat on its standard input into an .npz on its standard output.

Its arguments are the most memory and the most levels of structures. It needs nothing of Pinfold.
"""

import io
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.io import loadmat


def _arrays(name: str, value: Any, levels: int) -> Iterator[tuple[str, Any]]:
    """A structure's fields go by names such as Problem.A, and a cell's contents as A{2}."""
    if levels < 0:
        sys.exit("it is nested beyond the limit")
    if hasattr(value, "tocoo"):
        yield f"{name}/format", value.format
        parts = ("coords",) if value.format == "coo" else ("indices", "indptr")
        yield from ((f"{name}/{part}", getattr(value, part)) for part in ("shape", "data", *parts))
    elif type(value) is not np.ndarray:  # an object, such as a digraph
        return
    elif value.dtype.names:
        for k, record in enumerate(value.ravel(order="F"), 1):
            owner = name if value.size == 1 else f"{name}({k})"
            for field in value.dtype.names:
                yield from _arrays(f"{owner}.{field}", record[field], levels - 1)
    elif not value.dtype.hasobject:
        yield name, value
    elif value.size and all(map(_is_word_or_number, value.flat)):
        texts = [str(cell.item()) if cell.size else "" for cell in value.flat]
        yield name, np.reshape(texts, value.shape)
    else:
        for k, cell in enumerate(value.ravel(order="F"), 1):
            yield from _arrays(f"{name}{{{k}}}", cell, levels - 1)


def _is_word_or_number(cell: Any) -> bool:
    return type(cell) is np.ndarray and cell.size <= 1 and cell.dtype.kind in "Uiuf"


def main(memory: int, levels: int) -> None:
    with suppress(ImportError, ValueError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    warnings.filterwarnings("error", "Unreadable variable|Duplicate variable")
    file: Any = io.BytesIO(sys.stdin.buffer.read())
    variables = loadmat(file)
    named = ((name, value) for name, value in variables.items() if not name.startswith("__"))
    arrays = dict(each for name, value in named for each in _arrays(name, value, levels))
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    sys.stdout.buffer.write(saved.getvalue())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
