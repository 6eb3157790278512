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
    rows: int = 0  # about how many `counted` will see


GAUGE: ContextVar[Gauge | None] = ContextVar("gauge", default=None)


def reached(percent: int) -> None:
    if gauge := GAUGE.get():
        gauge.percent = percent


def expect(rows: int) -> None:
    if gauge := GAUGE.get():
        gauge.rows = rows


def counted(rows: Iterable[T]) -> Iterator[T]:
    """The rows, moving the gauge as they pass. The last tenth is for storing the result."""
    gauge = GAUGE.get()
    for number, row in enumerate(rows):
        if gauge and number < gauge.rows:
            gauge.percent = 5 + 85 * number // gauge.rows
        yield row
