"""The one Celery task, and the watch that starts with each worker."""

import logging

from celery import bootsteps, shared_task
from django.db import Error, connection

from members.jobs import running
from members.jobs.watch import Watch

logger = logging.getLogger(__name__)


@shared_task(name="run_job")
def run_job(job_id: int) -> None:
    try:
        running.run(job_id)
    except Error:  # the job is still queued or running, so a watch will see to it
        logger.exception("Job %s could not reach the database", job_id)
    finally:
        connection.close()


class WatchStep(bootsteps.StartStopStep):
    """Starts before the worker reaches the queue, which may be down, and after a pool forks."""

    requires = ("celery.worker.components:Pool",)

    def create(self, parent: object) -> Watch:
        return Watch()

    def terminate(self, parent: object) -> None:
        """A forced stop waits for nothing."""
