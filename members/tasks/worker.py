"""The task that does any job, and the watch that starts with each worker."""

from typing import Any

from celery import bootsteps, signals

from members.jobs import pool, running
from members.jobs.registry import ANY_JOB
from members.jobs.watch import Watch

run_job = pool.as_task(ANY_JOB, running.run)


class WatchStep(bootsteps.StartStopStep):
    """Starts before the worker reaches the queue, which may be down, and after a pool forks."""

    requires = ("celery.worker.components:Pool",)

    def create(self, parent: Any) -> Watch:
        pool.limit_to(parent.concurrency)
        watch = Watch()
        signals.task_received.connect(watch.hear)
        return watch

    def terminate(self, parent: object) -> None:
        """A forced stop waits for nothing."""
