"""``python -m pinfold_workers`` starts a worker. Further arguments go to ``celery worker``.

With ``--reserved`` it has one slot, and keeps that for quick jobs.
"""

import os
import sys

from pinfold.server.broker import QUEUES, RESERVED
from pinfold_workers.app import app, settings


def main(arguments: list[str]) -> None:
    name, slots = f"pinfold-{os.getpid()}@%h", settings.concurrency
    if "--reserved" in arguments:
        arguments.remove("--reserved")
        arguments.insert(0, f"--queues={QUEUES['quick']},{QUEUES['unsure']}")
        name, slots = RESERVED + name, 1
        # By name, which puts the quick ones first. Other workers take from their queues in turn.
        app.conf.broker_transport_options["queue_order_strategy"] = "sorted"
    ours = ["--loglevel=INFO", f"--concurrency={slots}", f"--hostname={name}"]
    app.worker_main(["worker", *ours, "--without-gossip", "--without-mingle", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
