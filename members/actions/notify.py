"""Telling a member about their own record, in the caller's transaction.

The words for each kind are in `allocation/mail/accounts.py`.
"""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from members.models import AccountMail, Member
from members.register.channels import channel_to
from members.trail.numbering import entries_about
from members.trail.reader import Event, events
from members.trail.types.register import MEMBER_EDITS

DOUBT = timedelta(days=7)


def tell(member: Member, kind: str) -> None:
    """Also where the member was reached until lately, in case that change was not theirs."""
    changes = recent_changes(member)
    replaced = [
        e.changes[name][0] for e in changes for name in ("email", "phone") if name in e.changes
    ]
    tell_at(member, kind, [member.email or member.phone, *filter(None, replaced)])


def tell_of_bank_change(member: Member) -> None:
    tell(member, AccountMail.Kind.BANK)


def tell_at(member: Member, kind: str, addresses: Iterable[str], language: str = "") -> None:
    """The address is fixed now, so that changing it next cannot divert a warning."""
    for address in dict.fromkeys(addresses):
        if channel := channel_to(address):
            AccountMail.objects.create(
                kind=kind,
                member=member,
                member_number=member.member_number,
                former_address=address,
                channel=channel,
                language=language,
            )


def recent_changes(member: Member) -> list[Event]:
    """The recent edits of the member's record, the newest first."""
    own, since = entries_about(member.member_number), timezone.now() - DOUBT
    return list(events(*MEMBER_EDITS, where=own, at__gt=since, newest_first=True))
