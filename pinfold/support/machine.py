"""What this process may use of the computer."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

MOST_THREADS = 8  # each holds dense columns of its own
_CONTAINER = Path("/sys/fs/cgroup")


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MOST_THREADS)


def free_memory() -> int:
    """In bytes. psutil sees the whole computer, and not the limit of a container."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):  # there is none, or it is "max"
        limit = int((_CONTAINER / "memory.max").read_text())
        free = min(free, limit - psutil.Process().memory_info().rss)
    return max(free, 0)
