import warnings
from argparse import ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management import BaseCommand, CommandError

from config.celery import app
from members.jobs.queue import queue_answers

# Workers share nothing but the database, so they need not talk to each other.
ALONE = ("--without-mingle", "--without-gossip", "--without-heartbeat")


class Command(BaseCommand):
    help = "Run a Celery worker: imports, allocations, publications and mail."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        default = settings.CELERY_WORKER_CONCURRENCY
        parser.add_argument("--concurrency", type=int, default=default, help="jobs at a time")

    def handle(self, *args: Any, concurrency: int, verbosity: int, **options: Any) -> None:
        if concurrency < 1:
            raise CommandError("--concurrency must be at least 1.")
        arguments = ["worker", f"--concurrency={concurrency}", *ALONE]
        if verbosity == 0:
            warnings.simplefilter("ignore", SecurityWarning)
            arguments.insert(0, "--quiet")
        # The embedded queue makes its tables on first use. Of two processes that do so at once,
        # one gets an error that Celery takes as fatal, so lose that race here instead.
        for _attempt in range(5):
            if settings.REDIS_URL or queue_answers():
                break
        app.worker_main(arguments)
