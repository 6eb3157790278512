"""Staff who are members too cannot act on their own record."""

from django.utils.translation import gettext as _

from members.base.refusal import Refusal
from members.base.roles import Actor
from members.models import OwnRecord


def own_number(actor: Actor) -> str | None:
    if actor is None or not actor.is_staff:
        return None
    link = OwnRecord.objects.filter(user=actor)
    return link.values_list("member__member_number", flat=True).first()


def conflict() -> str:
    return _("This is your own member record. Ask a colleague to do it.")


def require_not_own(actor: Actor, member_number: str) -> None:
    if own_number(actor) == member_number:
        raise Refusal(conflict())
