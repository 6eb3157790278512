"""Closing units for some dates, and opening them again."""

from django.utils.translation import gettext as _

from allocation.actions import ledger
from allocation.actions.stays.residences import PERMISSION
from allocation.models import Season
from allocation.results.policies import require_unlocked
from allocation.results.stays.closures import Closure, closure_blockers, closure_of_begun_weeks
from allocation.results.stays.inventory import key_of_week, weeks_in
from allocation.results.stays.units import ids_not_fitting
from members.base.refusal import Refusal, refuse_if, required_reason
from members.base.roles import Actor, require
from members.models import Service
from members.trail.chain import exclusive, record
from members.trail.types.seasons import WEEK_CHANGED


def set_closed(*, season: Season, closure: Closure, reason: str, actor: Actor) -> None:
    """Do exactly what a preview showed, or nothing."""
    require(actor, PERMISSION)
    reason = required_reason(reason)
    changed = Refusal(_("Things have changed since this preview. Check it again."))
    with exclusive():
        weeks = weeks_in(season).in_bulk()
        if any(pk not in weeks or weeks[pk].units != units for pk, units, *_rest in closure.weeks):
            raise changed
        if closure.weeks and all(weeks[pk].closed == after for pk, *_rest, after in closure.weeks):
            return
        refuse_if(closure_blockers(season, closure))
        left_open = {}
        for pk, _units, before, after in closure.weeks:
            week = weeks[pk]
            if week.closed != before:
                raise changed
            week.closed = after
            left_open[pk] = week.open_units
        if sorted(ids_not_fitting(left_open)) != sorted(closure.cancels):
            raise changed
        for pk, _units, before, after in closure.weeks:
            weeks[pk].save(update_fields=["closed"])
            key, facts = (
                key_of_week(weeks[pk]),
                {"closed": (before, after), "reason": (None, reason)},
            )
            record(actor, WEEK_CHANGED(facts, key=key, season=season))
            ledger.shed(weeks[pk], reason, actor)
        ledger.settle(actor)


def close_begun_weeks(*, season: Season, actor: Actor) -> None:
    """Close every unit of the weeks that have begun, so that the next run gives them to nobody."""
    require(actor, PERMISSION)
    with exclusive():
        require_unlocked(season, Service.RESORT)
        closure = closure_of_begun_weeks(season)
        if closure.weeks:
            set_closed(season=season, closure=closure, reason=_("The week had begun."), actor=actor)
