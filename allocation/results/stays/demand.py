"""How many other members have ticked each week so far."""

from collections import Counter
from dataclasses import dataclass

from django.conf import settings
from django.core.cache import cache
from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.models import Request, Week, Wish
from allocation.results.stays.inventory import weeks_in
from members.models import Service

# Below this, a count would tell a member what a colleague ticked.
_FEWEST_SHOWN = 5
_QUIETEST = 3
_KEPT_SECONDS = 120


@dataclass(frozen=True)
class Demand:
    week: Week
    per_unit: float  # It is 0 where there are too few requests to show.
    busiest: float  # The season's highest `per_unit`, which is the top of the scale.

    @property
    def label(self) -> str:
        if not self.week.open_units:
            return _("Closed for now")
        if not self.per_unit:
            return _("Few requests so far")
        if self.per_unit < 1:
            return _("Fewer requests than units")
        count = int(self.per_unit + 0.5)
        sentence = ngettext(
            "About %(count)s request for each unit", "About %(count)s requests for each unit", count
        )
        return sentence % {"count": count}

    @property
    def percent(self) -> int:
        return round(100 * self.per_unit / max(1, self.busiest))

    @property
    def look(self) -> str:
        if self.per_unit < 1:
            return "good"
        return "warn" if self.per_unit < max(3, self.busiest / 2) else "bad"


def demand_seen_by(request: Request) -> dict[int, Demand]:
    """By week id. The request's own wishes are left out."""
    ticks, ratios = _ticks_of_others(request), {}
    for week in weeks_in(request.season):
        count = ticks[week.residence_id, str(week.arrival)]
        ratios[week] = count / week.open_units if week.open_units and count >= _FEWEST_SHOWN else 0
    busiest = max(ratios.values(), default=0)
    return {week.pk: Demand(week, ratio, busiest) for week, ratio in ratios.items()}


def quietest_weeks(request: Request) -> list[Demand]:
    """Of the coming weeks that suit the party and are not yet wished. Empty if all are alike."""
    wished = {(wish.residence_id, day) for wish in request.wishes.all() for day in wish.dates}
    suitable = [
        each
        for each in demand_seen_by(request).values()
        if each.week.open_units
        and each.week.residence.beds >= (request.party or 0)
        and each.week.arrival > timezone.localdate()
        and (each.week.residence_id, each.week.arrival) not in wished
    ]
    suitable.sort(key=lambda each: (each.per_unit, -each.week.open_units, each.week.pk))
    return [each for each in suitable[:_QUIETEST] if each.per_unit < suitable[-1].per_unit]


def _ticks_of_others(request: Request) -> Counter[tuple[int, str]]:
    """By residence id and arrival. A count too long to make for each page is kept for a while."""
    key = f"ticks:{request.season_id}:{request.season.opens.timestamp()}"
    if (ticks := cache.get(key)) is None:
        live = Wish.objects.filter(
            residence__season=request.season_id,
            request__withdrawn=False,
            request__service=Service.RESORT,
        )
        ticks = _ticks(live)
        if ticks.total() > settings.INLINE_ROWS:
            cache.set(key, ticks, _KEPT_SECONDS)
    return ticks - _ticks(request.wishes.all())


def _ticks(wishes: QuerySet[Wish]) -> Counter[tuple[int, str]]:
    """The database groups equal sets of weeks, so few rows are read however many apply."""
    sets = wishes.order_by().values_list("residence", "arrivals").annotate(Count("pk"))
    ticks: Counter[tuple[int, str]] = Counter()
    for residence, arrivals, count in sets:
        ticks.update({(residence, day): count for day in arrivals.split()})
    return ticks
