"""Work as named Celery tasks, of which a worker runs only so many at a time."""

import logging
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from celery import shared_task
from django.db import connection

logger = logging.getLogger(__name__)
_places: AbstractContextManager[Any] = nullcontext()


def limit_to(concurrency: int) -> None:
    """Celery's pool keeps this limit, but the watch runs tasks too when the queue is down."""
    global _places
    _places = threading.Semaphore(concurrency)


def as_task(name: str, work: Callable[..., None]) -> Any:
    def task(*arguments: int) -> None:
        try:
            with _places:
                work(*arguments)
        except Exception:  # the database still says that the work is due, so a watch will see to it
            logger.exception("The task %s failed", name)
        finally:
            connection.close()

    return shared_task(name=name)(task)
