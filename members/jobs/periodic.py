"""Which periodic tasks are due, and doing one."""

import threading
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, timedelta

from django.utils import timezone

from members.models.jobs import Schedule

PeriodicTask = Callable[[], None]
TASKS: list[PeriodicTask] = []
PERIODS: dict[PeriodicTask, timedelta] = {}
# Periods are counted by the local clock, so a nightly task is due at 03:00.
COUNTED_FROM = datetime(2024, 1, 1, 3)
RETRY = timedelta(hours=1)  # after a failure, or the worker's death
_in_hand: defaultdict[PeriodicTask, threading.Lock] = defaultdict(threading.Lock)


def task_name(work: PeriodicTask) -> str:
    """The prefix is stored in each schedule's row, so it stays as it was released."""
    return f"chore.{work.__module__}.{work.__name__}"


def due() -> list[PeriodicTask]:
    times = dict(Schedule.objects.values_list("name", "due_at"))
    now, found = timezone.now(), []
    for work in TASKS:
        name = task_name(work)
        if work in PERIODS and name not in times:
            Schedule.objects.get_or_create(name=name, defaults={"due_at": _next(PERIODS[work])})
        elif work not in PERIODS or times[name] <= now:
            found.append(work)
    return found


def do(work: PeriodicTask) -> None:
    """One at a time in a worker, so that a slow mail server cannot fill the pool."""
    if not _in_hand[work].acquire(blocking=False):
        return
    try:
        if work in PERIODS:
            _once_a_period(work, PERIODS[work])
        else:
            work()
    finally:
        _in_hand[work].release()


def _once_a_period(work: PeriodicTask, period: timedelta) -> None:
    row, now = Schedule.objects.filter(name=task_name(work)), timezone.now()
    if row.filter(due_at__lte=now).update(due_at=now + min(period, RETRY)):
        work()
        row.update(due_at=_next(period))


def _next(period: timedelta) -> datetime:
    zone = timezone.get_default_timezone()
    now = timezone.now().astimezone(zone)
    periods = (now.replace(tzinfo=None) - COUNTED_FROM) // period + 1
    return (COUNTED_FROM + periods * period).replace(tzinfo=zone, fold=now.fold)
