"""The clock that a whole planning shares."""

import time

from pinfold.support import progress


class Deadline:
    def __init__(self, seconds: float, whole: "Deadline | None" = None) -> None:
        self._seconds = seconds
        self._began = time.monotonic()
        self._whole: Deadline = whole or self

    @property
    def left(self) -> float:
        return max(self._began + self._seconds - time.monotonic(), 0.0)

    @property
    def spent(self) -> float:
        """Of the whole time."""
        return time.monotonic() - self._whole._began

    def passed(self, stage: str) -> bool:
        """Is the time up? Asking also reports the share of the whole time that is spent."""
        progress.report(stage, min(self.spent / self._whole._seconds, 1))
        return self.left == 0

    def part(self, share: float, set_aside: float = 0) -> "Deadline":
        """A `share` of the time that is left, once some seconds are `set_aside`."""
        return Deadline(share * max(self.left - set_aside, 0), self._whole)
