"""How many members would be called before one who waits, for each week that they ticked."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from allocation.models import Decision, Run, Week
from allocation.models.frozen_week import wishes_from_text
from allocation.results import award_life as life
from allocation.results.holders import held
from allocation.results.stays.calendar import first_day_open
from allocation.results.stays.units import line

_KEPT_SECONDS = 300


class WaitedWeek(NamedTuple):
    week: Week
    ahead: int


class _Queues(NamedTuple):
    positions: dict[int, int]  # Each member's position in the whole line, by decision id.
    by_week: dict[int, list[int]]  # The positions of those who would take that week, in order.

    def ahead_of(self, decision: Decision, week: Week) -> int:
        return bisect_left(self.by_week.get(week.pk, []), self.positions[decision.pk])


def weeks_waited_for(decision: Decision) -> list[list[WaitedWeek]]:
    """For each wish, best first, its weeks that can still come free. A week is listed once."""
    run, wishes = decision.run, wishes_from_text(decision.wishes)
    queues = _queues_of(run, decision)
    if decision.pk not in queues.positions:  # They were given a stay a moment ago.
        return []
    coming = Week.objects.filter(residence__season=run.season_id, arrival__gte=first_day_open(run))
    weeks = coming.select_related("residence__centre", "residence__type").in_bulk()
    found = []
    for ids in wishes:
        unlisted = [weeks.pop(pk) for pk in ids if pk in weeks]
        if still_open := [week for week in unlisted if week.open_units]:
            found.append([WaitedWeek(week, queues.ahead_of(decision, week)) for week in still_open])
    return found


def _queues_of(run: Run, decision: Decision) -> _Queues:
    """A line too long to read for each page is read once in a while, by each process."""
    if run.eligible > settings.INLINE_ROWS:
        period = int(timezone.now().timestamp()) // _KEPT_SECONDS
        kept = _kept_queues(run, run.fingerprint, period)
        if decision.pk in kept.positions:
            return kept
    return _read_queues(run)


@lru_cache(maxsize=1)
def _kept_queues(run: Run, fingerprint: str, period: int) -> _Queues:
    """The last two arguments only key the cache."""
    return _read_queues(run)


def _read_queues(run: Run) -> _Queues:
    """Those who hold a stay count only for the better wishes that they wait for."""
    held_wishes = dict(life.MOVE.among(held(run)).values_list("pk", "wish"))
    hoping = line(run).filter(Q(award=None) | Q(award__in=list(held_wishes)))
    rows = hoping.values_list("pk", "decision__wishes", "award", "obstacle")
    queues = _Queues({}, {})
    for position, (pk, text, award, obstacle) in enumerate(rows):
        queues.positions[pk] = position
        wishes = wishes_from_text(text)
        if held_wish := held_wishes.get(award):
            wishes = wishes[: held_wish - 1]
        if award or not obstacle:
            for week in {week for wish in wishes for week in wish}:
                queues.by_week.setdefault(week, []).append(position)
    return queues
