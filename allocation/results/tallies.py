"""The counts behind the charts and the heat map. They hold no words."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count, pairwise
from math import ceil, floor

from django.db.models import Count, F, Max, Q
from django.utils import timezone

from allocation.models import Outcome, Run, Season, Wish
from members.models import Service

MOST_COLUMNS = 32
MILLION = 1_000_000


@dataclass(frozen=True)
class Spread:
    width: int
    columns: range
    counts: Counter[tuple[str, bool, int]]  # by category, waiting or not, and column


def measure_of(run: Run) -> tuple[str, int]:
    """The column and its unit. Under `strict`, the first criterion stands in for the score."""
    return ("score_millionths", MILLION) if run.rules.scoring == "points" else ("years_waited", 1)


def first_level(levels: str) -> Decimal:
    """From `Decision.levels`."""
    return Decimal(levels.partition(" ")[0])


def _spread_of_first_level(run: Run) -> Spread:
    """Under own criteria a level may be negative, and of any size."""
    rows = run.decisions.filter(rank__isnull=False).values_list("category", "outcome", "levels")
    values = [
        (code, outcome == Outcome.WAITING, floor(first_level(levels)))
        for code, outcome, levels in rows.iterator(5000)
    ]
    wholes = [whole for _code, _waiting, whole in values] or [0]
    least, most = min(wholes), max(wholes)
    widths = (step * 10**power for power in count() for step in (1, 2, 5))
    width = next(each for each in widths if most // each - least // each < MOST_COLUMNS)
    counts = Counter((code, waiting, whole // width) for code, waiting, whole in values)
    return Spread(width, range(least // width, most // width + 1), counts)


def spread_of(run: Run) -> Spread:
    if run.rules.criteria:
        return _spread_of_first_level(run)
    name, unit = measure_of(run)
    ranked = run.decisions.filter(rank__isnull=False)
    span = (ranked.aggregate(top=Max(name))["top"] or 0) // unit + 1
    width = ceil(span / MOST_COLUMNS)
    width = width if width < 3 else 10 * ceil(width / 10)  # a year waited is usually worth 10
    counted = ranked.values_list("category", "outcome", F(name) / (width * unit))
    counts: Counter[tuple[str, bool, int]] = Counter()
    for code, outcome, column, number in counted.annotate(Count("pk")):
        counts[code, outcome == Outcome.WAITING, column] += number
    return Spread(width, range(ceil(span / width)), counts)


def ticks_of(season: Season) -> Counter[tuple[int, str]]:
    """How many requests ticked each residence on each day of arrival."""
    wishes = Wish.objects.filter(
        request__season=season, request__service=Service.RESORT, request__withdrawn=False
    )
    asked: dict[tuple[int, int], str] = defaultdict(str)
    for request, residence, days in wishes.values_list("request", "residence", "arrivals"):
        asked[request, residence] += f" {days}"  # two wishes may name one week
    return Counter((key[1], day) for key, days in asked.items() for day in set(days.split()))


def asked_by_category(season: Season) -> dict[int, int]:
    asking = season.requests.filter(service=Service.SUBSIDY, withdrawn=False)
    return dict(asking.values_list("member__category").annotate(Count("pk")))


def last_day(season: Season) -> date:
    return timezone.localdate(season.closes - timedelta(seconds=1))


def column_days(season: Season) -> list[date]:
    """The day on which each column of the window begins."""
    first = timezone.localdate(season.opens)
    days = (last_day(season) - first).days + 1
    return [first + timedelta(days=d) for d in range(0, days, ceil(days / MOST_COLUMNS))]


def arrivals_of(season: Season) -> list[int]:
    zone = timezone.get_default_timezone()
    midnights = (datetime.combine(day, time(), zone) for day in column_days(season)[1:])
    columns = {
        f"c{i}": Count("pk", filter=Q(submitted_at__gte=start, submitted_at__lt=end))
        for i, (start, end) in enumerate(pairwise((season.opens, *midnights, season.closes)))
    }
    counts = season.requests.filter(withdrawn=False).aggregate(**columns)
    return [counts[name] for name in columns]
