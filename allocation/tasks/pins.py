"""A pin's preview, and the pin itself: each ranks the whole season to see that it fits."""

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy

from allocation.actions.pins import add_pin
from allocation.engine import stays
from allocation.engine.field import draw_up
from allocation.engine.forecast import displaced
from allocation.models import Season, Week
from allocation.results.inputs import engine_refusals, snapshot
from allocation.results.pins import with_pin
from allocation.results.stays.inputs import stay_snapshot
from allocation.tasks.trials import requests_of
from members.jobs.slow import Done, Kind, slow
from members.models import Member

PERMISSION = "allocation.add_pin"
EFFECT = gettext_lazy("The effect of a pin")


@slow(Kind.PART, title=EFFECT, permission=PERMISSION, reads=requests_of)
def pin_effect(*, season: Season, member: Member) -> str:
    """The number of the member who would lose their seat, if any."""
    field = draw_up(with_pin(snapshot(season).inputs, member.member_number, None))
    out = displaced(field)[member.member_number]
    return out.member_number if out else ""


@slow(Kind.PART, title=EFFECT, permission=PERMISSION, reads=requests_of)
def stay_pin_effect(*, season: Season, week: Week, member: Member) -> tuple[stays.Loss, ...]:
    place = week.residence.centre.name, week.residence.type.name, week.arrival
    with engine_refusals():
        pin = stays.StayPin(member.member_number, *place)
        return stays.displaced(stay_snapshot(season).inputs, pin)


@slow(Kind.ACTION, title=gettext_lazy("Pin a member"), permission=PERMISSION, reads=requests_of)
def pin_member(
    *, season: Season, member: Member, reason: str, subsidy_number: int | None, actor: User
) -> Done:
    add_pin(season=season, member=member, reason=reason, subsidy_number=subsidy_number, actor=actor)
    pins = f"{reverse('admin:allocation_pin_changelist')}?season={season.key}"
    return Done(pins, gettext("The pin is saved. It counts from the next run."))
