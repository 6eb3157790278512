"""Handing work to the worker."""

import logging
import threading
from datetime import datetime, timedelta
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.base.roles import Actor, require
from members.jobs.registry import job_task
from members.jobs.running import HANDLERS
from members.models import Job, Worker
from members.trail.chain import exclusive

logger = logging.getLogger(__name__)
WAKE_SECONDS = 1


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
            transaction.on_commit(lambda: wake(job.pk, kind))
    return job


def retry(*, job: Job, actor: Actor) -> Job:
    """Queue a failed job's work again. The failed one stays on record.

    A second press finds the first one's job, even when that has already finished.
    """
    if job.kind not in HANDLERS:
        raise Refusal(_("This version of the site cannot do this task."))
    require(actor, HANDLERS[job.kind].permission)
    if job.state != Job.State.FAILED:
        return job
    with exclusive():
        later = Job.objects.filter(kind=job.kind, key=job.key, pk__gt=job.pk).first()
        if later and later.arguments == job.arguments and later.state != Job.State.FAILED:
            return later
        return enqueue(job.kind, key=job.key, actor=actor, arguments=job.arguments)


def wake(job_id: int, kind: str = "") -> None:
    """Tell a worker. If the message is lost, workers find the job in the database a bit later."""

    def send() -> None:
        try:
            current_app.send_task(job_task(kind), args=(job_id,))
        except Exception as error:  # brokers raise many kinds
            logger.warning("The queue did not take job %s: %s", job_id, error)

    # Socket timeouts add up and do not cover a name lookup, so the page stops waiting by itself.
    sender = threading.Thread(target=send, daemon=False)
    sender.start()
    sender.join(WAKE_SECONDS)


def queue_answers() -> bool:
    return queue_length() is not None


def queue_length() -> int | None:
    """How many messages no worker has taken yet. None when the broker does not answer."""
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            queue = broker.default_channel.queue_declare(current_app.conf.task_default_queue)
    except Exception:  # brokers raise many kinds
        return None
    return int(queue.message_count)


def stale_before() -> datetime:
    return timezone.now() - timedelta(seconds=settings.JOB_STALE_SECONDS)


def worker_is_running() -> bool:
    return Worker.objects.filter(seen_at__gte=stale_before()).exists()
