"""``python -m pinfold_workers`` starts a worker. Further arguments go to ``celery worker``."""

import os
import sys

from pinfold_workers.app import app, settings

if __name__ == "__main__":
    app.worker_main(
        [
            "worker",
            "--loglevel=INFO",
            f"--concurrency={settings.concurrency}",
            f"--hostname=pinfold-{os.getpid()}@%h",
            "--without-gossip",
            "--without-mingle",
            *sys.argv[1:],
        ]
    )
