from collections import Counter
from datetime import date

from django.utils.translation import gettext_lazy as _

from allocation.models import Run, Season
from allocation.results.tallies import Spread, arrivals_of, asked_by_category, spread_of, ticks_of
from allocation.tasks.trials import READERS, decisions_of, requests_of
from members.jobs.slow import Kind, slow


@slow(Kind.OF_A_RUN, title=_("Drawing a chart"), permission=READERS, reads=decisions_of)
def score_spread(*, run: Run) -> Spread:
    return spread_of(run)


@slow(
    Kind.PART,
    title=_("Demand by centre and week"),
    permission="allocation.view_residence",
    reads=requests_of,
)
def week_demand(*, season: Season) -> Counter[tuple[int, str]]:
    return ticks_of(season)


@slow(Kind.PART, title=_("Drawing a chart"), permission="allocation.view_season", reads=requests_of)
def season_counts(*, season: Season, days: list[date]) -> tuple[dict[int, int], list[int]]:
    """`days` keeps apart the counts of a window that has been moved since."""
    return asked_by_category(season), arrivals_of(season)
