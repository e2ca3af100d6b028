"""MATLAB's .mat files, up to version 7.

SciPy's reader crashes on some damaged files, so it runs in a process of its own.
"""

import os
import struct
import subprocess
import sys
import zlib
from pathlib import Path

from pinfold.formats.raw.bounds import MOST_BYTES, MOST_LEVELS, refuse_above
from pinfold.formats.readers.arrays.numpy_files import Arrays, load_npz
from pinfold.support.errors import InputError, briefly

_HEADER = 128  # bytes, of which the last four give the version and the byte order
_COMPRESSED = 15
_CHUNK = 2**14  # which unpacks to 17 MB at most
_SECONDS = 120


def load_mat(data: bytes) -> Arrays:
    if data[_HEADER - 4 : _HEADER] in (b"\0\2IM", b"\2\0MI"):
        raise InputError(
            "this is a MATLAB file of version 7.3; save it again with save(FILE, '-v7')"
        )
    memory = 2**30 + 32 * _unpacked_size(data)
    child = Path(__file__).with_name("matlab_child.py")
    try:
        done = subprocess.run(
            [sys.executable, "-P", child, str(memory), str(MOST_LEVELS)],
            input=data,
            capture_output=True,
            timeout=_SECONDS,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves memory
        )
    except subprocess.TimeoutExpired:
        raise _damaged(f"not read after {_SECONDS} seconds") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _damaged(briefly(said) or "it crashes the reader")
    return load_npz(done.stdout)


def _unpacked_size(data: bytes) -> int:
    """Each variable may be compressed, and none tells its true size."""
    order = {b"IM": "<", b"MI": ">"}.get(data[_HEADER - 2 : _HEADER])
    size, start = len(data), _HEADER
    while order and start + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, start)
        start, stop = start + 8, min(start + 8 + length, len(data))
        if kind == _COMPRESSED:
            stream, size = zlib.decompressobj(), size - (stop - start)
            try:
                for at in range(start, stop, _CHUNK):
                    size += len(stream.decompress(data[at : min(at + _CHUNK, stop)]))
                    refuse_above(MOST_BYTES, size, "bytes when unpacked")
            except zlib.error as error:
                raise _damaged(str(error)) from None
        start = stop
    return size


def _damaged(cause: str) -> InputError:
    return InputError(f"the MATLAB file is damaged ({cause}); save it again")
