"""The clock that a whole planning shares."""

import time

from pinfold import progress


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)

    def passed(self, stage: str) -> bool:
        """Is the time up? Asking also reports the share of it that is spent."""
        progress.report(stage, 1 - self.left / self._seconds)
        return self.left == 0
