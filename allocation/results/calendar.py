"""Seasons in their order: which one is current, and which are final."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Protocol, TypeVar

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Run, Season

NOTICE = timedelta(days=60)  # how long before it opens a season becomes the current one


class Dated(Protocol):
    @property
    def year(self) -> int: ...
    @property
    def opens(self) -> datetime: ...
    @property
    def closes(self) -> datetime: ...
    @property
    def cancelled_at(self) -> datetime | None: ...


D = TypeVar("D", bound=Dated)


def current_of(seasons: Iterable[D]) -> D | None:
    """The open one, or else the latest that has opened or is about to, or else the next."""
    now = timezone.now()

    def claim(season: Dated) -> tuple[object, ...]:
        near = season.opens <= now + NOTICE
        start = season.opens.timestamp()
        is_open = season.opens <= now < season.closes
        return (not season.cancelled_at, is_open, near, start if near else -start, season.year)

    return max(seasons, key=claim, default=None)


def current_season() -> Season | None:
    return current_of(Season.objects.all())


def year_doubt(year: int, opens: datetime, closes: datetime) -> str:
    """Empty unless the year looks mistyped. Requests may be taken the winter before."""
    first, last = timezone.localtime(opens).year, timezone.localtime(closes).year
    if first <= year <= last + 1:
        return ""
    message = _("The year is %(year)s, but requests close in %(closing)s.")
    return message % {"year": year, "closing": last}


def _published() -> QuerySet[Run]:
    return Run.objects.filter(status=Run.Status.PUBLISHED)


def latest_published_year() -> int:
    return _published().aggregate(year=Max("season__year"))["year"] or 0


def live_runs() -> list[Run]:
    """The published runs whose lines still move."""
    latest = _published().order_by("-season__year").values("season")[:1]
    return list(_published().filter(season=latest).select_related("season").order_by("pk"))


def finality(season: Season) -> list[str]:
    """Empty unless a later season is published."""
    if (later := latest_published_year()) > season.year:
        message = _("The %(year)s season is final, because %(later)s is published.")
        return [message % {"year": season.year, "later": later}]
    return []


def standing_retracted() -> list[Run]:
    """The last publication of each service, where it was taken back and nothing replaced it."""
    runs = Run.objects.filter(published_at__isnull=False, season__cancelled_at=None)
    runs = runs.select_related("season").order_by("published_at")
    last = {(run.season_id, run.service): run for run in runs}
    return [run for run in last.values() if run.status == Run.Status.RETRACTED]


def order_blockers(season: Season) -> list[str]:
    if (later := latest_published_year()) > season.year:
        message = _("Seasons go in order: %(later)s is published, so %(year)s no longer can be.")
        return [message % {"year": season.year, "later": later}]
    message = _("The %(year)s season stands retracted. Publish it again, or cancel it, first.")
    years = sorted({run.season.year for run in standing_retracted()})
    return [message % {"year": year} for year in years if year < season.year]
