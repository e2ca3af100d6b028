"""Keep a running stack whole: start again what has died, or has halted on a full disk."""

import shutil
import time
from collections.abc import Callable
from contextlib import closing, suppress

from pinfold.local.stack import Stack
from pinfold.server.store.database import Database, HaltedError

INTERVAL = 0.5  # seconds
LEAST_FREE = 100 * 10**6  # bytes, without which a part that is started would only fail again


def watch(stack: Stack, tell: Callable[[str], None]) -> None:
    """This never returns. It raises if a part keeps dying although there is space."""
    home, waiting = stack.settings_file.parent, False
    with closing(Database(stack.settings, patience=0)) as db:
        while True:
            time.sleep(INTERVAL)
            for part in stack.parts:
                part.trim_log()
            halted = isinstance(db.fault(), HaltedError)
            if not halted and all(part.pid for part in stack.parts):
                continue
            if shutil.disk_usage(home).free < LEAST_FREE:
                if not waiting:
                    tell(
                        f"The disk of {home} is full. Pinfold goes on, with nothing lost, once "
                        f"{LEAST_FREE // 10**6} MB are free."
                    )
                waiting = True
                continue
            waiting = False
            if halted:  # it would not stop if asked
                stack.neo4j.kill()
            for part in stack.parts:
                with suppress(OSError):  # the disk has filled again
                    if part.revive():
                        tell(f"{part.name} stopped, and was restarted; see {part.log}")
