"""Seasons in their order: which one is current, and which are final."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Protocol, TypeVar

from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Run, Season
from members.base.season_keys import SUMMER
from members.register.foundation import year_label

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


def current_season(programme: str | None = None) -> Season | None:
    """Of one programme, or else of them all."""
    seasons = Season.objects.filter(programme=programme) if programme else Season.objects.all()
    return current_of(seasons)


def next_opening() -> datetime | None:
    """When requests next open in any programme, if that is soon."""
    now = timezone.now()
    coming = Season.objects.filter(opens__gt=now, opens__lte=now + NOTICE, cancelled_at=None)
    return coming.aggregate(first=Min("opens"))["first"]


def year_doubt(year: int, opens: datetime, closes: datetime) -> str:
    """Empty unless the year looks mistyped. Requests may be taken the winter before."""
    first, last = timezone.localtime(opens).year, timezone.localtime(closes).year
    if first <= year <= last + 1:
        return ""
    message = _("The year is %(year)s, but requests close in %(closing)s.")
    return message % {"year": year, "closing": last}


def _published() -> QuerySet[Run]:
    return Run.objects.filter(status=Run.Status.PUBLISHED)


def latest_published_year(programme: str = SUMMER) -> int:
    own = _published().filter(season__programme=programme)
    return own.aggregate(year=Max("season__year"))["year"] or 0


def final_seasons(since: datetime | None = None) -> QuerySet[Season]:
    """Those of which a later season of the same programme is published, and was by `since`."""
    published = _published().filter(published_at__lte=since) if since else _published()
    latest = published.order_by().values_list("season__programme").annotate(Max("season__year"))
    earlier = [Q(programme=programme, year__lt=year) for programme, year in latest]
    return Season.objects.filter(Q(Q(pk__in=[]), *earlier, _connector=Q.OR))


def live_runs() -> list[Run]:
    """The published runs whose lines still move: each programme has its own."""
    live = _published().exclude(season__in=final_seasons())
    return list(live.select_related("season").order_by("pk"))


def finality(season: Season) -> list[str]:
    """Empty unless a later season is published."""
    message = _("The %(year)s season is final, because %(later)s is published.")
    return _if_a_later_one_is_published(season, message)


def _if_a_later_one_is_published(season: Season, message: str) -> list[str]:
    if (later := latest_published_year(season.programme)) > season.year:
        return [message % {"year": season.label, "later": year_label(later, season.programme)}]
    return []


def standing_retracted() -> list[Run]:
    """The last publication of each service, where it was taken back and nothing replaced it."""
    runs = Run.objects.filter(published_at__isnull=False, season__cancelled_at=None)
    retracted = Run.objects.filter(status=Run.Status.RETRACTED).values("season")
    runs = runs.filter(season__in=retracted).select_related("season").order_by("published_at")
    last = {(run.season_id, run.service): run for run in runs}
    return [run for run in last.values() if run.status == Run.Status.RETRACTED]


def order_blockers(season: Season) -> list[str]:
    message = _("Seasons go in order: %(later)s is published, so %(year)s no longer can be.")
    if causes := _if_a_later_one_is_published(season, message):
        return causes
    message = _("The %(year)s season stands retracted. Publish it again, or cancel it, first.")
    own = {run.season for run in standing_retracted() if run.season.programme == season.programme}
    earlier = sorted((each for each in own if each.year < season.year), key=attrgetter("year"))
    return [message % {"year": each.label} for each in earlier]
