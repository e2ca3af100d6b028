"""The queue between the service and the workers. It carries job ids; Neo4j holds the truth."""

from celery import Celery
from kombu import Connection, Queue
from kombu.exceptions import OperationalError
from redis import RedisError

from pinfold.server.lanes import Lane
from pinfold.server.settings import Settings

QUEUES: dict[Lane, str] = {"quick": "pinfold-quick", "unsure": "pinfold-unsure", "long": "pinfold"}
RESERVED = "reserved-"  # how the name of a worker starts that is kept for quick jobs
RUN_JOB = "pinfold.run_job"
END_PROCESS = "end_process"
# Blocks have a queue of their own, so that a job never waits behind calls for help.
BLOCK_QUEUE = "pinfold-blocks"
SOLVE_BLOCK = "pinfold.solve_block"

REDIS_AWAY = (OperationalError, RedisError, OSError)


def celery_app(settings: Settings) -> Celery:
    app = Celery("pinfold", broker=settings.redis_url.get_secret_value(), set_as_current=False)
    app.conf.update(
        task_default_queue=QUEUES["long"],
        task_queues=[Queue(name, routing_key=name) for name in (*QUEUES.values(), BLOCK_QUEUE)],
        task_ignore_result=True,
        # Together these keep a busy worker from reserving a job that an idle one could run.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # A job needs nothing of Redis once it runs, so it outlives a lost connection.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_lost_wait=1,  # how long a dead child's slot stays taken
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # The sweeper sends lost jobs again, so Redis need not track acknowledgements. If it did,
        # a task that ends as Redis dies would take the whole worker down with it (kombu 5.7).
        broker_transport_options={"socket_connect_timeout": 2, "ack_emulation": False},
    )
    return app


def prompt_connection(app: Celery) -> Connection:
    """A fresh one that fails at once. Celery's pooled ones wait for Redis to come back."""
    return app.connection_for_write(transport_options={"max_retries": 0, "socket_timeout": 5})
