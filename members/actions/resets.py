"""A password that staff replaced. Whoever did it may sign in, so the member is warned."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from members.accounts.names import MEMBER_PREFIX
from members.models import AccountMail, Member, Subject, TrailEntry, Verb
from members.numbering import entries_about

DOUBT = timedelta(days=7)


def recently_reset(member: Member) -> bool:
    return member.reset_at is not None and timezone.now() < member.reset_at + DOUBT


def warn_of_codes(members: Sequence[Member]) -> None:
    """A first code is the usual way in. One for an account in use is worth a warning."""
    for member in members:
        if member.user_id:
            _warn(member, AccountMail.Kind.CODE)


def note_reset(member: Member, handed_out: bool) -> bool:
    """Whether staff could have used this code: they held it, or chose where it was mailed."""
    if not (handed_out or _address_changes(member)):
        return False
    Member.objects.filter(pk=member.pk).update(reset_at=timezone.now())
    _warn(member, AccountMail.Kind.RESET)
    return True


def _warn(member: Member, kind: str) -> None:
    former = {old for old in _address_changes(member) if old and old != member.email}
    for address in ("", *sorted(former)):
        AccountMail.objects.create(
            kind=kind, member_number=member.member_number, former_address=address
        )


def _address_changes(member: Member) -> list[str]:
    """The addresses that staff have lately replaced."""
    recent = TrailEntry.objects.filter(
        entries_about(member.member_number),
        subject=Subject.MEMBER,
        verb=Verb.CHANGED,
        at__gt=timezone.now() - DOUBT,
    ).exclude(actor__startswith=MEMBER_PREFIX)
    return [entry.changes["email"][0] for entry in recent if "email" in entry.changes]
