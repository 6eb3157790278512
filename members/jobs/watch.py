"""What each worker does beside listening to the queue. None of it needs the queue."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import Error, connection, transaction
from django.utils import timezone

from members.jobs import running
from members.jobs.queue import stale_before
from members.jobs.registry import CHORES
from members.jobs.sweep import Sweep
from members.models import Job, Worker

logger = logging.getLogger(__name__)


class Watch:
    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self.stopping = threading.Event()
        self.sweep = Sweep()
        # A thread each: a chore that waits for a lock, or a long job, must not stop the pulse.
        self.threads = [
            threading.Thread(target=self._repeat, args=(duties,), daemon=True)
            for duties in ([self.pulse], CHORES, [self.take_overdue_jobs])
        ]

    def start(self) -> None:
        for thread in self.threads:
            thread.start()

    def stop(self) -> None:
        """Finish what is in hand, and sign out."""
        self.stopping.set()
        for thread in self.threads:
            thread.join()
        with suppress(Error):
            Worker.objects.filter(name=self.name).delete()

    def pulse(self) -> None:
        with transaction.atomic():  # on SQLite, read the clock after the wait for the lock
            Worker.objects.update_or_create(name=self.name, defaults={"seen_at": timezone.now()})
        Worker.objects.filter(seen_at__lt=stale_before()).delete()
        self.sweep()

    def take_overdue_jobs(self) -> None:
        """Do the jobs that no message brought: it was lost, or this worker cannot hear."""
        wait = timedelta(seconds=settings.JOB_HEARTBEAT_SECONDS)
        overdue = Job.objects.filter(state=Job.State.QUEUED, created_at__lt=timezone.now() - wait)
        for job_id in list(overdue.order_by("pk").values_list("pk", flat=True)):
            if not self.stopping.is_set():
                running.run(job_id)

    def _repeat(self, duties: Iterable[Callable[[], None]]) -> None:
        while not self.stopping.is_set():
            for duty in duties:
                try:
                    duty()
                except Exception:  # the watch must outlive a database outage
                    logger.exception("The worker's %s failed", duty.__name__)
                    connection.close()
            self.stopping.wait(settings.JOB_HEARTBEAT_SECONDS)
        connection.close()
