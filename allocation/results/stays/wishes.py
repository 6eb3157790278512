"""A request's wishes and the weeks on offer, as one member sees them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from hashlib import sha256

from allocation.models import Request, Residence, Week, Wish
from allocation.results.stays.demand import Demand, demand_seen_by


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
    demand: Demand | None = None

    @property
    def crowd_label(self) -> str:
        return self.demand.label if self.demand else ""


def week_options(request: Request, residence: Residence, ticked: list[date]) -> list[WeekOption]:
    demands, category = demand_seen_by(request), request.member.category_id
    options = []
    for week in residence.weeks.all():
        if week.open_units or week.arrival in ticked:
            demand, price = demands[week.pk], week.price_for(category)
            options.append(WeekOption(week, price, demand.look, week.arrival in ticked, demand))
    return options


def weeks_like_last_wish(request: Request, residence: Residence) -> list[date]:
    """Where a new wish starts. Centres change guests on different days, so near dates count."""
    last = request.wishes.last()
    if last is None or last.residence_id == residence.pk:
        return []
    arrivals = [week.arrival for week in residence.weeks.all() if week.open_units]
    return [day for day in arrivals if any(abs((day - old).days) <= 3 for old in last.dates)]
