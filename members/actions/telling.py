"""Telling a member about their own record, in the caller's transaction."""

from collections.abc import Iterable

from members.channels import channel_to
from members.models import AccountMail, Member


def tell(member: Member, kind: str, also: Iterable[str] = ()) -> None:
    """Owe a message to the member, and to these other addresses or phones.

    Its words are in `allocation/mail/accounts.py`.
    """
    tell_at(member, kind, [member.email or member.phone, *also])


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
