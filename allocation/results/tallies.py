"""The counts behind the charts and the heat map. They hold no words."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import ceil

from django.db.models import Count, F, Max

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


def spread_of(run: Run) -> Spread:
    name, unit = measure_of(run)
    ranked = run.decisions.filter(rank__isnull=False)
    span = (ranked.aggregate(top=Max(name))["top"] or 0) // unit + 1
    width = ceil(span / MOST_COLUMNS)
    width = width if width < 3 else 10 * ceil(width / 10)  # a year waited is usually worth 10
    counted = ranked.values_list("category", "outcome", F(name) / (width * unit))
    counts: Counter[tuple[str, bool, int]] = Counter()
    for code, outcome, column, count in counted.annotate(Count("pk")):
        counts[code, outcome == Outcome.WAITING, column] += count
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
