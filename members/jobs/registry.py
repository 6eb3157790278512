"""What the worker knows how to do. Modules in an app's `tasks/` register here."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, overload

from members.jobs import periodic, running
from members.jobs.periodic import PERIODS, TASKS, PeriodicTask
from members.jobs.pool import as_task
from members.jobs.running import HANDLERS, Handler, Work

NIGHTLY = timedelta(days=1)
ANY_JOB = "run_job"


def handler(kind: str, *, title: object, permission: str) -> Callable[[Work], Work]:
    """Register a job's work. It returns the job's result, or raises `Refusal` with a cause."""

    def register(work: Work) -> Work:
        HANDLERS[kind] = Handler(work, title, permission)
        as_task(job_task(kind), _run)
        return work

    return register


@overload
def periodic_task(work: PeriodicTask, *, every: timedelta | None = None) -> PeriodicTask: ...
@overload
def periodic_task(*, every: timedelta) -> Callable[[PeriodicTask], PeriodicTask]: ...
def periodic_task(work: PeriodicTask | None = None, *, every: timedelta | None = None) -> Any:
    """Register recurring work, which must be safe to do twice, and in two workers at once.

    Plain `@periodic_task` is for something quick, done at every heartbeat. With `every=NIGHTLY`, or
    any other period, the work is done once in each period for the whole site.
    """

    def register(work: PeriodicTask) -> PeriodicTask:
        TASKS.append(work)
        if every:
            PERIODS[work] = every
        as_task(periodic.task_name(work), lambda: periodic.do(work))
        return work

    return register(work) if work else register


def job_task(kind: str) -> str:
    """The name of the Celery task that does a job of this kind."""
    return f"job.{kind}" if kind in HANDLERS else ANY_JOB


def _run(job_id: int) -> None:
    running.run(job_id)
