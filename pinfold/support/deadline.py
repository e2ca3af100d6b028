"""The clock that a whole planning shares."""

import time

from pinfold.support import progress


class Deadline:
    def __init__(self, seconds: float, whole: "Deadline | None" = None) -> None:
        self._seconds = seconds
        self._end = time.monotonic() + seconds
        self._whole: Deadline = whole or self

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    def passed(self, stage: str) -> bool:
        """Is the time up? Asking also reports the share of the whole time that is spent."""
        progress.report(stage, 1 - self._whole.left / self._whole._seconds)
        return self.left == 0

    def part(self, share: float, set_aside: float = 0) -> "Deadline":
        """A `share` of the time that is left, once some seconds are `set_aside`."""
        return Deadline(share * max(self.left - set_aside, 0), self._whole)
