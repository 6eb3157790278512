"""How far the work in this thread has come. Outside a job these do nothing.

The job's heartbeat writes it down: on SQLite a thread cannot write while it reads a long query.
"""

from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Gauge:
    percent: int = 0


GAUGE: ContextVar[Gauge | None] = ContextVar("gauge", default=None)


def reached(percent: int) -> None:
    if gauge := GAUGE.get():
        gauge.percent = percent


def counted(rows: Iterable[T], total: int, start: int = 0, end: int = 90) -> Iterator[T]:
    """The rows, moving the gauge from `start` to `end` as they pass."""
    for number, row in enumerate(rows):
        if not number % 1000:
            reached(start + (end - start) * min(number, total) // max(total, 1))
        yield row
