"""What closing or reopening some units would do."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from allocation.models import Award, Residence, Season, Week
from allocation.results.stays import calendar
from allocation.results.stays.calendar import first_day_open
from allocation.results.stays.inventory import offer_blockers, weeks_in
from allocation.results.stays.units import ids_not_fitting
from members.models import Service


class Closure(NamedTuple):
    """It says how things end up, not by how much they move, so that a repeat changes nothing."""

    weeks: list[list[int]]  # each week's id, its units, and how many are closed before and after
    cancels: list[int]  # the ids of the awards


def weeks_between(
    season: Season, residences: QuerySet[Residence], first: date, last: date
) -> list[Week]:
    """The weeks with a night from `first` to `last`. A published week that is over is left be."""
    if run := season.published_run(Service.RESORT):
        first = max(first, first_day_open(run))
    weeks = weeks_in(season).filter(residence__in=residences, arrival__lte=last)
    return [week for week in weeks.order_by("arrival", "pk") if week.departure > first]


def closure_of(weeks: list[Week], units: int | None, reopen: bool = False) -> Closure:
    """So many more units of each week, or all of them but those in which a stay has begun."""
    rows, left_open = [], {}
    begun = calendar.begun_in_each_week(weeks[0].residence.season_id) if weeks else {}
    for week in weeks:
        step = (units or week.units) * (-1 if reopen else 1)
        most = week.units - begun.get(week.pk, 0)
        if (closed := min(max(week.closed + step, 0), most)) != week.closed:
            rows.append([week.pk, week.units, week.closed, closed])
            left_open[week.pk] = week.units - closed
    return Closure(rows, ids_not_fitting(left_open))


def closure_of_begun_weeks(season: Season) -> Closure:
    begun = weeks_in(season).filter(arrival__lte=calendar.local_day())
    return closure_of(list(begun.order_by("arrival", "pk")), None)


def cancelled_by(closure: Closure) -> QuerySet[Award]:
    awards = Award.objects.filter(pk__in=closure.cancels).order_by("week__arrival", "member__name")
    return awards.select_related("member", "week__residence__type")


def families_there(
    season: Season, residences: QuerySet[Residence], first: date, last: date
) -> list[Award]:
    """The stays under way that have a night left from `first` to `last`. No closure ends them."""
    stays = (
        calendar.begun_stays(season)
        .filter(week__residence__in=residences, week__arrival__lte=last)
        .exclude(attendance=Award.Attendance.NO_SHOW)
        .select_related("member", "week__residence__type")
        .order_by("week__arrival", "member__name")
    )
    first = max(first, calendar.local_day())
    return [stay for stay in stays if stay.week and first <= last and stay.week.departure > first]


def closure_blockers(season: Season, closure: Closure) -> list[str]:
    """Once published, a pin's stay is only the last to be cancelled."""
    if causes := offer_blockers(season):
        return causes
    if not closure.weeks:
        return [_("No week in these dates would change.")]
    begun = calendar.begun_in_each_week(season)
    if any(units - after < begun.get(pk, 0) for pk, units, _before, after in closure.weeks):
        return [_("A stay has begun in one of these units since this preview. Check it again.")]
    if not season.published_run(Service.RESORT):
        weeks = weeks_in(season).in_bulk()
        staff_pins = season.pins.exclude(member__in=calendar.begun_stays(season).values("member"))
        pinned = Counter(staff_pins.values_list("week", flat=True))
        message = _("Members pinned to this week: %(count)s. Remove pins first.")
        for pk, units, before, after in closure.weeks:
            if (
                pk in weeks
                and after > before
                and (pins := pinned[pk]) > units - after - begun.get(pk, 0)
            ):
                causes.append(f"{weeks[pk]}: {message % {'count': pins}}")
    return causes
