"""End the processes that a killed run left behind, and no others."""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

import psutil

SUFFIX = ".pid"
CLOCK_SLACK = 2  # seconds; Linux derives start times from a boot time that drifts


def record(file: Path, pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        file.write_text(f"{pid} {psutil.Process(pid).create_time()}\n")


def end_all(folder: Path) -> None:
    """The caller holds the data folder's lock, so no living run has these processes."""
    for file in folder.glob(f"*{SUFFIX}"):
        with suppress(ValueError, psutil.Error, ProcessLookupError):
            pid, started = file.read_text().split()
            process = psutil.Process(int(pid))
            # Ids are used again, and the folder may be a copy of a running stack's.
            same = abs(process.create_time() - float(started)) < CLOCK_SLACK
            if same and Path(process.cwd()) == folder:
                os.killpg(process.pid, signal.SIGKILL)
                _wait_for(process)
        file.unlink()


def _wait_for(process: psutil.Process) -> None:
    """It holds its ports and files until its last thread is gone. Nobody may ever reap it."""
    while process.is_running():
        if process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1:
            return
        time.sleep(0.05)
