"""Handing work to the worker."""

import logging
from datetime import datetime, timedelta
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language

from members.jobs.registry import HANDLERS
from members.models import Job, Worker
from members.roles import Actor, require
from members.trail import exclusive

logger = logging.getLogger(__name__)


def enqueue(kind: str, *, key: str, actor: Actor, arguments: dict[str, Any] | None = None) -> Job:
    """Queue a job, or return the unfinished one of the same kind and key."""
    language = get_language() or settings.LANGUAGE_CODE
    with exclusive():
        job, created = Job.objects.get_or_create(
            kind=kind,
            key=key,
            state__in=Job.ACTIVE,
            defaults={"actor": actor, "arguments": arguments or {}, "language": language},
        )
        if created:
            transaction.on_commit(lambda: wake(job.pk))
    return job


def retry(*, job: Job, actor: Actor) -> Job:
    """Queue a failed job's work again. The failed one stays on record."""
    require(actor, HANDLERS[job.kind].permission)
    if job.state != Job.State.FAILED:
        return job
    return enqueue(job.kind, key=job.key, actor=actor, arguments=job.arguments)


def wake(job_id: int) -> None:
    try:
        current_app.send_task("run_job", args=(job_id,))
    except Exception as error:  # brokers raise many kinds, and the sweep sends it again
        logger.warning("Job %s waits for the queue: %s", job_id, type(error).__name__)


def stale_before() -> datetime:
    return timezone.now() - timedelta(seconds=settings.JOB_STALE_SECONDS)


def worker_is_running() -> bool:
    return Worker.objects.filter(seen_at__gte=stale_before()).exists()
