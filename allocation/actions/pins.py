from dataclasses import replace

from django.utils.translation import gettext as _

from allocation import engine
from allocation.engine.eligibility import ineligibility
from allocation.engine.field import draw_up
from allocation.models import Pin, Reason, Season
from allocation.results.inputs import engine_refusals, snapshot
from allocation.results.policies import require_unlocked
from members.models import Member, Subject, Verb
from members.refusal import Refusal, required_reason
from members.roles import Actor, actor_name, require
from members.trail import Change, difference, exclusive, record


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


def add_pin(
    *, season: Season, member: Member, reason: str, subsidy_number: int | None = None, actor: Actor
) -> Pin:
    require(actor, "allocation.add_pin")
    reason = required_reason(reason)
    with exclusive():
        season.refresh_from_db()
        require_unlocked(season)
        with_pin(snapshot(season).inputs, member.member_number, subsidy_number)
        pin = season.pins.create(
            member=member, reason=reason, subsidy_number=subsidy_number, author=actor_name(actor)
        )
        record(actor, _change(pin, Verb.CREATED))
    return pin


def remove_pin(*, pin: Pin, actor: Actor) -> None:
    require(actor, "allocation.delete_pin")
    with exclusive():
        require_unlocked(pin.season)
        if Pin.objects.filter(pk=pin.pk).delete()[0]:
            record(actor, _change(pin, Verb.DELETED))


def _change(pin: Pin, verb: str) -> Change:
    values = {"reason": pin.reason, "subsidy_number": pin.subsidy_number}
    changes = difference({}, values) if verb == Verb.CREATED else difference(values, {})
    number = pin.member.member_number
    return Change(Subject.PIN, verb, number, number, pin.season.year, changes)
