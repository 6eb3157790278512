"""What each worker does beside its jobs: show that it lives, and pick up after faults."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from members.jobs.queue import stale_before, wake
from members.jobs.registry import CHORES
from members.models import Job, Worker

logger = logging.getLogger(__name__)


def sweep() -> None:
    now = timezone.now()
    silent = Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=stale_before())
    for job in silent:
        with translation.override(job.language):
            cause = _("The worker stopped before it finished. Nothing was changed.")
        silent.filter(pk=job.pk).update(state=Job.State.FAILED, error=cause, finished_at=now)
    overdue = now - timedelta(seconds=2 * settings.JOB_HEARTBEAT_SECONDS)
    for job in Job.objects.filter(state=Job.State.QUEUED, heartbeat_at__lt=overdue):
        Job.objects.filter(pk=job.pk).update(heartbeat_at=now)
        wake(job.pk)


def keep_watch(name: str) -> None:
    def sign_in() -> None:
        Worker.objects.update_or_create(name=name, defaults={"seen_at": timezone.now()})
        Worker.objects.filter(seen_at__lt=stale_before()).delete()

    while True:
        for work in (sign_in, sweep, *CHORES):
            try:
                work()
            except Exception:  # the watch must outlive a database outage
                logger.exception("The worker's %s failed", work.__name__)
                connection.close()
        time.sleep(settings.JOB_HEARTBEAT_SECONDS)
