"""Whether a season has room for a pin."""

from dataclasses import replace

from django.utils.translation import gettext as _

from allocation import engine
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up
from allocation.models import Reason, Season, Week
from allocation.results.inputs import current_entry, engine_refusals, rules_of
from allocation.results.stays.calendar import first_day_to_plan
from members.base.refusal import Refusal
from members.models import Member, Service


def with_pin(inputs: engine.Inputs, member_number: str, number: int | None) -> engine.Inputs:
    """The inputs with one more pin, or a refusal that says why it cannot be."""
    entry = next((e for e in inputs.entries if e.member_number == member_number), None)
    if entry is None:
        message = _("Member %(member)s has made no request in this season.")
        raise Refusal(message % {"member": member_number})
    if reason := ineligibility(entry, inputs.rules):
        message = _("Member %(member)s is not eligible: %(reason)s.")
        raise Refusal(message % {"member": member_number, "reason": Reason(reason).label})
    pinned = replace(inputs, pins=(*inputs.pins, engine.Pin(member_number, number)))
    with engine_refusals():
        draw_up(pinned)
    return pinned


def second_pin(season: Season, member: Member) -> list[str]:
    message = _("Member %(member)s has two pins.") % {"member": member.member_number}
    return [message] if season.pins.filter(member=member).exists() else []


def stay_pin_blockers(week: Week, member: Member) -> list[str]:
    season, names = week.residence.season, {"member": member.member_number}
    if (entry := current_entry(season, member)) is None:
        return [_("Member %(member)s has made no request in this season.") % names]
    if reason := ineligibility(entry, rules_of(season, {}, Service.RESORT)):
        names["reason"] = str(Reason(reason).label)
        return [_("Member %(member)s is not eligible: %(reason)s.") % names]
    if week.arrival < first_day_to_plan(season):
        return [_("%(week)s has begun, so it can be given to nobody.") % {"week": week}]
    if week.pins.count() >= week.open_units:
        message = _("%(week)s has no unit left for a pin (units: %(units)s).")
        return [message % {"week": week, "units": week.open_units}]
    return second_pin(season, member)
