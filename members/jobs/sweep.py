"""Failing the jobs whose worker died, so that staff see a cause and can try again."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from members.jobs.queue import stale_before, worker_is_running
from members.models import Job

logger = logging.getLogger(__name__)
SIGHTINGS = 3


class Sweep:
    """One worker's search for silent jobs. Call it after each heartbeat that could be written.

    A database outage, or another's long transaction on SQLite, silences healthy jobs too. So a job
    must stay silent through several rounds in which this worker itself could write.
    """

    def __init__(self) -> None:
        self.sightings: Counter[tuple[int, datetime]] = Counter()

    def __call__(self) -> None:
        silent = _silent().values_list("pk", "heartbeat_at")
        self.sightings = Counter({seen: self.sightings[seen] + 1 for seen in silent})
        for (job_id, _beat), times in self.sightings.items():
            if times >= SIGHTINGS:
                _give_up(job_id)


def notice_if_abandoned(job: Job) -> None:
    """For a page that shows a job: when the last worker has died, nobody else is left to sweep."""
    silent = job.state == Job.State.RUNNING and job.heartbeat_at < stale_before()
    if silent and not worker_is_running():
        _give_up(job.pk)
        job.refresh_from_db()


def _silent() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=stale_before())


def _give_up(job_id: int) -> None:
    # A job cannot beat while it commits, but it holds a lock then, and a dead one holds none.
    with _unless_locked(), transaction.atomic():
        for job in _silent().filter(pk=job_id).select_for_update(skip_locked=True):
            with translation.override(job.language):
                job.error = _("The worker stopped before it finished. Nothing is half done.")
            job.state, job.finished_at = Job.State.FAILED, timezone.now()
            job.save(update_fields=("state", "error", "finished_at"))
            logger.warning("Job %s lost its worker", job.pk)


@contextmanager
def _unless_locked() -> Iterator[None]:
    """SQLite has one lock for everything. Skipping it means not waiting for it."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            with suppress(OperationalError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {settings.LOCK_WAIT_SECONDS * 1000}")
