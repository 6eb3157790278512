"""A member's bank account. Each change is told to the member, and waits for a second person."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from members.actions.bulk_notify import bulk_notify
from members.actions.resets import DOUBT
from members.base.refusal import Refusal
from members.base.rib import marked, normal_rib
from members.base.roles import Actor, actor_name, may, require
from members.models import AccountMail, Member
from members.trail.chain import exclusive, record
from members.trail.events import stated
from members.trail.types.accounts import BANK_ACCOUNT_CONFIRMED
from members.trail.types.register import MEMBER_CHANGED

CONFIRM = "members.change_member"


def give_account(*, member: Member, rib: str, actor: User) -> None:
    """A member gives their own."""
    if member.user_id != actor.pk:
        raise PermissionDenied
    try:
        rib = normal_rib(rib)
    except ValidationError as error:
        raise Refusal(*error.messages) from None
    with exclusive():
        member.refresh_from_db()
        if (before := member.rib) != rib:
            Member.objects.filter(pk=member.pk).update(rib=rib)
            record(actor, MEMBER_CHANGED({"rib": (marked(before), marked(rib))}, member=member))
            note_account_changes({member.member_number: before}, actor)
        member.refresh_from_db()


def note_account_changes(before: Mapping[str, str], actor: Actor) -> None:
    """Whatever writes `Member.rib` calls this next, with each member number's earlier RIB.

    A first account from the command line needs no second person: it has no signed-in first one.
    """
    doubtful, now = [number for number, rib in before.items() if actor or rib], timezone.now()
    for start in range(0, len(doubtful), 500):
        changed = Member.objects.filter(member_number__in=doubtful[start : start + 500])
        changed.update(rib_changed_at=now, rib_changed_by=actor_name(actor))
    bulk_notify(doubtful, AccountMail.Kind.BANK)


def confirm_account(*, member: Member, seen: str, actor: Actor) -> None:
    """`seen` is the account as `marked` showed it to whoever confirms."""
    require(actor, CONFIRM)
    with exclusive():
        member.refresh_from_db()
        if marked(member.rib) != seen:
            message = _("The account of %(member)s has changed again. Check the new one.")
            raise Refusal(message % {"member": member})
        if member.rib_changed_at is None:
            return
        if cause := cannot_confirm(member, actor):
            raise Refusal(f"{member}: {cause}")
        Member.objects.filter(pk=member.pk).update(rib_changed_at=None, rib_changed_by="")
        record(actor, BANK_ACCOUNT_CONFIRMED(stated(rib=seen), member=member))


def cannot_confirm(member: Member, actor: Actor) -> str:
    if member.rib_changed_by == actor_name(actor):
        return _("You made this change, so someone else must confirm it.")
    reset, changed = member.reset_at, member.rib_changed_at
    if reset and changed and changed < reset + DOUBT and not may(actor, "allocation.revoke_award"):
        return _("Staff lately reset this member's password, so a director must confirm.")
    return ""
