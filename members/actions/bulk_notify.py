"""Telling many members of a change to their record, in a few queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from sys import maxsize
from typing import Any

from django.utils import timezone

from members.actions.notify import DOUBT
from members.base import bulk
from members.models import AccountMail, Member
from members.register.channels import channel_to
from members.trail.numbering import Renumberings
from members.trail.reader import events
from members.trail.types.register import MEMBER_EDITS

CHUNK = 900


def bulk_notify(numbers: Sequence[str], kind: str) -> None:
    """As `tell`: also where each was reached until lately."""
    replaced, now = _replaced_addresses() if numbers else {}, timezone.now()

    def mails(members: list[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
        for pk, number, email, phone in members:
            for address in dict.fromkeys((email or phone, *replaced.get(number, ()))):
                if channel := channel_to(address):
                    yield str(kind), pk, number, address, channel, now

    names = ("kind", "member", "member_number", "former_address", "channel", "created_at")
    for start in range(0, len(numbers), CHUNK):
        some = Member.objects.filter(member_number__in=numbers[start : start + CHUNK])
        members = list(some.values_list("pk", "member_number", "email", "phone"))
        bulk.insert(AccountMail, names, mails(members))


def _replaced_addresses() -> dict[str, list[str]]:
    recent = events(*MEMBER_EDITS, at__gt=timezone.now() - DOUBT, newest_first=True)
    entries = [event for event in recent if event.old("email") or event.old("phone")]
    found: dict[str, list[str]] = defaultdict(list)
    numbers = Renumberings(entries[-1].number if entries else maxsize)
    for entry in entries:
        before = (pair[0] for name, pair in entry.changes.items() if name in ("email", "phone"))
        found[numbers.carried(entry.member_number, entry.number, maxsize)] += filter(None, before)
    return found
