from contextlib import suppress
from datetime import UTC, datetime

import pytest
from celery import current_app
from django.utils import timezone

from members.jobs import periodic
from members.jobs.registry import NIGHTLY, TASKS, periodic_task
from members.jobs.running import HANDLERS


@pytest.fixture
def night(db, monkeypatch, request):
    """`night(day, hour)` lets two workers look at the task then, and counts its runs so far."""
    runs = []

    def check():
        runs.append(timezone.now().day)
        if runs == [3]:
            raise OSError

    def at(day, hour):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2021, 7, day, hour, tzinfo=UTC))
        if check in periodic.due():
            for _worker in range(2):
                with suppress(OSError):
                    periodic.do(check)
        return len(runs)

    check.__name__ = request.node.name
    periodic_task(every=NIGHTLY)(check)
    yield at
    TASKS.remove(check), periodic.PERIODS.pop(check)


def test_a_nightly_task_is_done_once_from_three_local_time_and_a_missed_one_is_made_up(night):
    times = [(1, 12), (2, 1), (2, 2), (2, 23), (5, 12), (6, 1), (6, 2)]  # Casablanca was at UTC+1
    assert [night(*time) for time in times] == [0, 0, 1, 1, 2, 2, 3]


def test_a_nightly_task_that_fails_is_tried_an_hour_later(night):
    assert [night(*time) for time in [(2, 12), (3, 2), (3, 2), (3, 3), (3, 4)]] == [0, 1, 1, 2, 2]


def test_each_job_and_task_is_a_celery_task_with_a_name_of_its_own():
    names = [f"job.{kind}" for kind in HANDLERS] + [periodic.task_name(work) for work in TASKS]
    assert {"job.allocate", "chore.members.tasks.tidying.forget_what_has_expired"} <= set(names)
    assert sorted(set(names) & set(current_app.tasks)) == sorted(names)
