"""A password that staff replaced. Whoever did it may sign in, so the member is warned."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from members.accounts.names import MEMBER_PREFIX
from members.actions.telling import tell
from members.models import AccountMail, Member, Subject, TrailEntry, Verb
from members.numbering import entries_about

DOUBT = timedelta(days=7)
CONTACTS = ("email", "phone")


def recently_reset(member: Member) -> bool:
    return member.reset_at is not None and timezone.now() < member.reset_at + DOUBT


def warn_of_codes(members: Sequence[Member]) -> None:
    """A first code is the usual way in. One for an account in use is worth a warning."""
    for member in members:
        if member.user_id:
            warn(member, AccountMail.Kind.CODE)


def note_reset(member: Member, handed_out: bool) -> bool:
    """Whether staff could have used this code: they held it, or chose where it was mailed."""
    if not (handed_out or _staff_chose_address(member)):
        return False
    Member.objects.filter(pk=member.pk).update(reset_at=timezone.now())
    warn(member, AccountMail.Kind.RESET)
    return True


def warn(member: Member, kind: str) -> None:
    """Also where the member was reached until lately, in case the change was not theirs."""
    replaced = [entry.changes[field][0] for field in CONTACTS for entry in _changes(member, field)]
    tell(member, kind, also=filter(None, replaced))


def _staff_chose_address(member: Member) -> bool:
    latest = _changes(member, "email")[:1]
    return any(not entry.actor.startswith(MEMBER_PREFIX) for entry in latest)


def _changes(member: Member, field: str) -> list[TrailEntry]:
    """The newest first."""
    recent = TrailEntry.objects.filter(
        entries_about(member.member_number),
        subject=Subject.MEMBER,
        verb=Verb.CHANGED,
        at__gt=timezone.now() - DOUBT,
    )
    return [entry for entry in recent.order_by("-number") if field in entry.changes]
