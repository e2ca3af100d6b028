"""A job on the service."""

import time

from pinfold.client.connection import Connection, UnavailableError
from pinfold.questions.jobs import JOB_KINDS
from pinfold.results.base import Result
from pinfold.results.structure import Analysis
from pinfold.server.records import Job
from pinfold.support import progress
from pinfold.support.errors import ServiceError

PATIENCE = 120  # seconds of silence that waiting sits out, as jobs outlive a restart
LONGEST_PAUSE = 0.5


class RemoteJob:
    """A handle on a job. `info` is what the service last said of it."""

    def __init__(self, connection: Connection, info: Job) -> None:
        self._connection, self._path = connection, f"jobs/{info.id}"
        self.info = info

    def __repr__(self) -> str:
        return f"<{self.info.kind} job {self.info.id}: {self.info.status}>"

    def cancel(self) -> None:
        self.info = self._connection.one(Job, "POST", f"{self._path}/cancel")

    def wait(self) -> Job:
        """Wait until the job has ended, with a progress bar in a terminal or a notebook."""
        pause, heard = 0.02, time.monotonic()
        with progress.shown():
            while not self.info.finished:
                progress.report(self.info.stage or self.info.status, self.info.progress)
                time.sleep(pause := min(1.3 * pause, LONGEST_PAUSE))
                try:
                    self.info = self._connection.one(Job, "GET", self._path)
                    heard = time.monotonic()
                except UnavailableError:
                    if time.monotonic() - heard > PATIENCE:
                        raise
        return self.info

    def result(self) -> Result:
        """Wait for the result, which is of the type that the library's function returns."""
        if (job := self.wait()).status != "succeeded":
            raise ServiceError(f"{job.kind} job {job.id} {job.status}: {job.error or 'no result'}")
        model = JOB_KINDS[job.kind].result if job.kind in JOB_KINDS else Analysis
        result = self._connection.one(model, "GET", f"{self._path}/result")
        self.info = self._connection.one(Job, "GET", self._path)  # an edit may have come since
        if not self.info.stale:
            return result
        stale = f"this is about revision {job.revision}, and the network has been edited since"
        return result.model_copy(update={"warnings": (*result.warnings, stale)})
