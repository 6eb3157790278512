"""The one Celery task, and the watch that starts with each worker."""

import os
import socket
import threading

from celery import shared_task, signals
from django.db import connection

from members.jobs import running
from members.jobs.sweep import keep_watch


@shared_task(name="run_job")
def run_job(job_id: int) -> None:
    try:
        running.run(job_id)
    finally:
        connection.close()


@signals.worker_ready.connect
def start_watch(**kwargs: object) -> None:
    name = f"{socket.gethostname()}:{os.getpid()}"
    threading.Thread(target=keep_watch, args=(name,), daemon=True).start()
