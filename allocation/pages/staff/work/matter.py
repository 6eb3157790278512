from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Count, Min, QuerySet

from allocation.models import Season
from members.base.roles import Actor
from members.jobs.asking import Part


@dataclass(frozen=True)
class Matter:
    """One line of the work list. It is left out when its count is 0."""

    label: object
    url: str
    year: int
    count: int
    since: datetime  # when the oldest began to wait
    cause: str = ""
    part: Part | None = None  # the check on which the line rests


# A subject gives a season's lines, and only those on which this person may act.
Subject = Callable[[Season, Actor], Iterator[Matter]]


def counted(label: object, url: str, season: Season, rows: QuerySet[Any], since: Any) -> Matter:
    """A line for these rows. `since` is the field or expression that dates each."""
    found = rows.order_by().aggregate(count=Count("pk"), oldest=Min(since))
    return Matter(label, url, season.year, found["count"], found["oldest"])
