"""Doing one job, at most once however often its message arrives."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import Error, InterfaceError, OperationalError, connection
from django.db.models import F, QuerySet
from django.db.models.functions import Greatest
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.jobs.progress import GAUGE, Gauge
from members.models import Job
from members.trail.chain import exclusive

logger = logging.getLogger(__name__)
Work = Callable[[Job], dict[str, Any]]


@dataclass(frozen=True)
class Handler:
    work: Work
    title: object
    permission: str  # needed to retry it


HANDLERS: dict[str, Handler] = {}


class Superseded(Exception):
    """The job was given up for dead while this worker still had it."""


def run(job_id: int) -> None:
    claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, attempt=F("attempt") + 1, heartbeat_at=timezone.now()
    )
    if not claimed:
        return
    job = Job.objects.get(pk=job_id)
    logger.info("Job %s (%s) started", job.pk, job.kind)
    with translation.override(job.language), _heartbeat(job):
        try:
            _finish(job, HANDLERS[job.kind].work(job))
            logger.info("Job %s ended", job.pk)
        except Superseded:
            logger.warning("Job %s was given up before it finished", job.pk)
        except Refusal as refusal:
            fail(job, str(refusal))
        except PermissionDenied:
            fail(job, _("The person who started this is no longer allowed to do it."))
        except Exception as error:
            logger.exception("Job %s failed", job.pk)
            if not connection.in_atomic_block:
                connection.close()  # it may be the connection that broke
            fail(job, _cause(error))  # if the database is still away, the sweep does it later


def _cause(error: Exception) -> str:
    if isinstance(error, OperationalError | InterfaceError):
        return _("The database stopped answering or refused to write. Nothing is half done.")
    cause = _("The work stopped on an unexpected error (%(error)s). Nothing is half done.")
    return cause % {"error": type(error).__name__}


def report(job: Job | None, percent: int, step: str) -> None:
    """Show progress. Inside a transaction nobody would see it, so call it between them."""
    if job:
        _held(job).update(percent=percent, step=step, heartbeat_at=timezone.now())


@contextmanager
def committing(job: Job | None) -> Iterator[dict[str, Any]]:
    """The transaction that writes a job's work and marks it done: both happen, or neither.

    Fill the yielded dict with the job's result. Without a job it is a plain `exclusive()`.
    """
    result: dict[str, Any] = {}
    with exclusive():
        if job and not _held(job).update(heartbeat_at=timezone.now()):
            raise Superseded
        yield result
        if job:
            _finish(job, result)


def fail(job: Job, cause: str) -> None:
    _held(job).update(state=Job.State.FAILED, error=cause, finished_at=timezone.now())


def _finish(job: Job, result: dict[str, Any]) -> None:
    _held(job).update(state=Job.State.DONE, percent=100, result=result, finished_at=timezone.now())


def _held(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempt=job.attempt)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    stop, gauge = threading.Event(), Gauge()
    token, period = GAUGE.set(gauge), settings.JOB_HEARTBEAT_SECONDS

    def beat() -> None:
        shown, last = 0, time.monotonic()
        while not stop.wait(min(period, 1)):
            if gauge.percent == shown and time.monotonic() - last < period:
                continue
            shown, last = gauge.percent, time.monotonic()
            with suppress(Error):  # a missed beat is made up by the next
                _held(job).update(heartbeat_at=timezone.now(), percent=Greatest("percent", shown))
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        GAUGE.reset(token)
