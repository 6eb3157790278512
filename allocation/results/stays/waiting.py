"""How many members would be called before one who waits, for each week that they ticked."""

from collections import Counter
from typing import NamedTuple

from django.db.models import Q

from allocation.models import Decision, Run, Week
from allocation.models.frozen_week import wishes_from_text
from allocation.results import award_life as life
from allocation.results.holders import held
from allocation.results.stays.units import first_day_open, line


class WaitedWeek(NamedTuple):
    week: Week
    ahead: int


def weeks_waited_for(decision: Decision) -> list[list[WaitedWeek]]:
    """For each wish, best first, its weeks that can still come free. A week is listed once."""
    run, wishes = decision.run, wishes_from_text(decision.wishes)
    ahead = _ticks_ahead(run, decision)
    coming = Week.objects.filter(residence__season=run.season_id, arrival__gte=first_day_open(run))
    weeks = coming.select_related("residence__centre", "residence__type").in_bulk()
    found = []
    for ids in wishes:
        unlisted = [weeks.pop(pk) for pk in ids if pk in weeks]
        if waited := [WaitedWeek(week, ahead[week.pk]) for week in unlisted if week.open_units]:
            found.append(waited)
    return found


def _ticks_ahead(run: Run, decision: Decision) -> Counter[int]:
    """By week id. Those who hold a stay count only for the better wishes that they wait for."""
    movers = life.MOVE.among(held(run))
    held_wishes = dict(movers.values_list("pk", "wish"))
    callable_ = line(run).filter(Q(award=None) | Q(award__in=list(held_wishes)))
    ticks: Counter[int] = Counter()
    rows = callable_.values_list("pk", "decision__wishes", "award", "obstacle")
    for pk, text, award, obstacle in rows.iterator(500):
        if pk == decision.pk:
            break
        wishes = wishes_from_text(text)
        if held_wish := held_wishes.get(award):
            wishes = wishes[: held_wish - 1]
        if award or not obstacle:
            ticks.update({week for wish in wishes for week in wish})
    return ticks
