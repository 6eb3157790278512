"""What each worker does beside listening to the queue: its pulse, and handing due work to Celery.

The watch does that work itself only while the queue is out of order.
"""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta

from celery import current_app
from celery.worker import state
from django.conf import settings
from django.db import Error, connection, transaction
from django.utils import timezone

from members.jobs import periodic
from members.jobs.queue import queue_length, stale_before
from members.jobs.registry import job_task
from members.jobs.sweep import Sweep
from members.models import Job, Worker

logger = logging.getLogger(__name__)
Call = tuple[str, tuple[int, ...]]  # a task's name and arguments


class Watch:
    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self.stopping = threading.Event()
        self.sweep = Sweep()
        self.hear()
        # A thread each: with the queue down, a long job must stop neither the mail nor the pulse.
        self.threads = [
            threading.Thread(target=self._repeat, args=(duty,), daemon=True)
            for duty in (self.pulse, self.start_periodic_tasks, self.take_overdue_jobs)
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

    def hear(self, **signal: object) -> None:
        """A message has reached this worker."""
        self.heard_at = time.monotonic()

    def pulse(self) -> None:
        with transaction.atomic():  # on SQLite, read the clock after the wait for the lock
            Worker.objects.update_or_create(name=self.name, defaults={"seen_at": timezone.now()})
        Worker.objects.filter(seen_at__lt=stale_before()).delete()
        self.sweep()

    def start_periodic_tasks(self) -> None:
        self._hand_over([(periodic.task_name(work), ()) for work in periodic.due()], backlog=0)

    start_chores = start_periodic_tasks  # It was released under this name.

    def take_overdue_jobs(self) -> None:
        """Their message was lost, or a busy worker holds it. A second one does no harm."""
        wait = timedelta(seconds=settings.JOB_HEARTBEAT_SECONDS)
        overdue = Job.objects.filter(state=Job.State.QUEUED, created_at__lt=timezone.now() - wait)
        jobs = overdue.order_by("pk").values_list("kind", "pk")
        calls: list[Call] = [(job_task(kind), (job_id,)) for kind, job_id in jobs]
        self._hand_over(calls, backlog=2 * len(periodic.TASKS))

    def _hand_over(self, calls: list[Call], backlog: int) -> None:
        for name, arguments in self._not_taken(calls, backlog):
            if not self.stopping.is_set():
                current_app.tasks[name].run(*arguments)

    def _not_taken(self, calls: list[Call], backlog: int) -> Iterator[Call]:
        """Send the calls, and yield those that the queue will not bring to a worker."""
        if not calls:
            return
        waiting = queue_length()
        if waiting is None or self._is_deaf():
            yield from calls
        if waiting is None or waiting > backlog:
            return  # more messages would only pile up
        for place, (name, arguments) in enumerate(calls):
            try:
                current_app.send_task(name, args=arguments)
            except Exception as error:  # brokers raise many kinds
                logger.warning("The queue did not take %s: %s", name, error)
                yield from calls[place:]
                return

    def _is_deaf(self) -> bool:
        """Some tasks arrive at every heartbeat, so a long silence in an idle worker is a fault."""
        if state.reserved_requests:
            self.hear()
        return time.monotonic() - self.heard_at > settings.JOB_STALE_SECONDS

    def _repeat(self, duty: Callable[[], None]) -> None:
        while not self.stopping.is_set():
            try:
                duty()
            except Exception:  # the watch must outlive a database outage
                logger.exception("The worker's %s failed", duty.__name__)
                connection.close()
            self.stopping.wait(settings.JOB_HEARTBEAT_SECONDS)
        connection.close()
