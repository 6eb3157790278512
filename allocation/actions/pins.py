from allocation.models import Pin, Season
from allocation.results.inputs import snapshot
from allocation.results.pins import with_pin
from allocation.results.policies import require_unlocked
from members.models import Member, Subject, Verb
from members.refusal import required_reason
from members.roles import Actor, actor_name, require
from members.trail import Change, difference, exclusive, record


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
