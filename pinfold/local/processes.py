"""The stack's child processes."""

import os
import shutil
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from pinfold.local import leftovers
from pinfold.local.errors import StackError

LOOPBACK = "127.0.0.1"
LARGEST_LOG = 50 * 10**6
MOST_RESTARTS = 5  # within a minute


@dataclass
class Part:
    """One server of the stack, in a process group of its own."""

    name: str
    command: Sequence[str | Path]
    log: Path
    environment: Mapping[str, str] = field(default_factory=dict)
    grace: float = 5  # seconds to stop before it is killed
    _process: subprocess.Popen[bytes] | None = None
    _restarts: list[float] = field(default_factory=list)

    @property
    def pid(self) -> int | None:
        """None unless it runs."""
        return self._process.pid if self._process and self._process.poll() is None else None

    @property
    def _pid_file(self) -> Path:
        return self.log.with_suffix(leftovers.SUFFIX)

    def start(self) -> None:
        with self.log.open("ab") as log, _uninterrupted():
            # Its own session keeps Ctrl-C from it, so that the parts stop in order.
            self._process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=self.log.parent,
                env=os.environ | dict(self.environment),
                start_new_session=True,
            )
            leftovers.record(self._pid_file, self._process.pid)

    def revive(self) -> bool:
        """Start it again if it has died, unless it keeps dying."""
        if self.pid:
            return False
        now = time.monotonic()
        self._restarts = [*(then for then in self._restarts if now - then < 60), now]
        if len(self._restarts) > MOST_RESTARTS:
            self.check()
        self.kill()
        self.start()
        return True

    def trim_log(self) -> None:
        """Keep the log and the one before it. The part appends, so it needs no telling."""
        with suppress(OSError):
            if self.log.stat().st_size > LARGEST_LOG:
                shutil.copy(self.log, f"{self.log}.1")
                os.truncate(self.log, 0)

    def check(self) -> None:
        if self._process and self._process.poll() is not None:
            last = "\n".join(self.log.read_text(errors="replace").splitlines()[-5:])
            raise StackError(f"{self.name} has stopped. Its log, {self.log}, ends:\n{last}")

    def stop(self) -> None:
        if self._process:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(self.grace)
            self.kill()

    def kill(self) -> None:
        if self._process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None
            self._pid_file.unlink(missing_ok=True)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and SIGTERM, which could leave a new process that nobody knows of."""
    is_main = threading.current_thread() is threading.main_thread()  # no other is interrupted
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _frame: caught.append(number))
        for number in ((signal.SIGINT, signal.SIGTERM) if is_main else ())
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def wait_until(ready: Callable[[], bool], parts: Sequence[Part], seconds: float = 180) -> None:
    """Wait for the first of `parts` to answer, for as long as all of them run."""
    end = time.monotonic() + seconds
    while not ready():
        for part in parts:
            part.check()
        if time.monotonic() > end:
            raise StackError(f"{parts[0].name} did not answer in {seconds:g} s; see {parts[0].log}")
        time.sleep(0.2)


def free_ports(*wanted: int) -> list[int]:
    """Check that these ports are free. For each 0, find one that is."""
    sockets: list[socket.socket] = []
    try:
        for port in wanted:
            try:
                sockets.append(socket.create_server((LOOPBACK, port)))
            except OSError as error:
                raise StackError(
                    f"cannot listen on port {port} ({os.strerror(error.errno or 0)}); "
                    "choose another with --port"
                ) from None
        return [each.getsockname()[1] for each in sockets]
    finally:
        for each in sockets:
            each.close()


def write_private(path: Path, text: str) -> None:
    """Write a file, whole or not at all, that only its owner can read."""
    draft = path.with_name(f"{path.name}.new")
    draft.touch(mode=0o600)
    with draft.open("w") as opened:
        opened.write(text)
        opened.flush()
        os.fsync(opened.fileno())
    draft.replace(path)
