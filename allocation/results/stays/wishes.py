"""A request's wishes and the weeks on offer, as one member sees them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from hashlib import sha256

from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from allocation.models import Request, Residence, Week, Wish
from members.models import Service

# Levels, not counts: among few requests a count would tell what a colleague ticked.
CROWDS = {
    "good": _("Little demand so far"),
    "warn": _("In demand"),
    "bad": _("In high demand"),
}
HIGH_DEMAND = 3  # ticks for each unit


def wish_key(residence: int, arrivals: Iterable[date]) -> str:
    """Names a wish by what it says, since its position may have changed under an open page."""
    return sha256(f"{residence} {sorted(map(str, arrivals))}".encode()).hexdigest()[:16]


def wishes_of(request: Request) -> dict[str, Wish]:
    """By key, best first. A wish that a file gave twice counts once."""
    found: dict[str, Wish] = {}
    for wish in request.wishes.select_related("residence__centre", "residence__type"):
        found.setdefault(wish_key(wish.residence_id, wish.dates), wish)
    return found


@dataclass(frozen=True)
class Option:
    residence: Residence
    lowest: Decimal | None
    highest: Decimal | None


def options_for(request: Request) -> list[Option]:
    """The residences that fit the party and have a week open, with the member's own prices."""
    fitting = request.season.residences.filter(beds__gte=request.party or 0)
    options = []
    for residence in fitting.select_related("centre", "type").prefetch_related("weeks"):
        weeks = [week for week in residence.weeks.all() if week.open_units]
        each = (week.price_for(request.member.category_id) for week in weeks)
        prices = [price for price in each if price is not None]
        if weeks:
            options.append(Option(residence, min(prices, default=None), max(prices, default=None)))
    return options


@dataclass(frozen=True)
class WeekOption:
    week: Week
    price: Decimal | None
    crowd: str
    ticked: bool

    @property
    def crowd_label(self) -> str:
        return str(CROWDS[self.crowd])


def week_options(request: Request, residence: Residence, ticked: list[date]) -> list[WeekOption]:
    ticks = _ticks_of_others(request, residence)

    def crowd(week: Week) -> str:
        count = ticks[str(week.arrival)]
        if count < week.open_units:
            return "good"
        return "warn" if count < HIGH_DEMAND * week.open_units else "bad"

    category = request.member.category_id
    return [
        WeekOption(week, week.price_for(category), crowd(week), week.arrival in ticked)
        for week in residence.weeks.all()
        if week.open_units or week.arrival in ticked
    ]


def _ticks_of_others(request: Request, residence: Residence) -> Counter[str]:
    """The database groups equal sets of weeks, so few rows are read however many apply."""
    live = residence.wishes.filter(request__withdrawn=False, request__service=Service.RESORT)
    sets = live.exclude(request=request).order_by().values_list("arrivals").annotate(Count("pk"))
    ticks: Counter[str] = Counter()
    for arrivals, count in sets:
        ticks.update(dict.fromkeys(arrivals.split(), count))
    return ticks
