from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Run a Celery worker: imports, allocations, publications and mail."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        default = settings.CELERY_WORKER_CONCURRENCY
        parser.add_argument("--concurrency", type=int, default=default, help="jobs at a time")

    def handle(self, *args: Any, concurrency: int, **options: Any) -> None:
        if concurrency < 1:
            raise CommandError("--concurrency must be at least 1.")
        from config.celery import app

        alone = ("--without-mingle", "--without-gossip", "--without-heartbeat")
        app.worker_main(["worker", f"--concurrency={concurrency}", *alone])
