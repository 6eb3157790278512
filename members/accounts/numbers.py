"""Member numbers as people type them."""

import unicodedata

from members.models import Member


def plain(typed: str) -> str:
    """With Western digits, and without the invisible marks that Arabic keyboards add."""
    visible = (c for c in typed if unicodedata.category(c) != "Cf")
    return "".join(str(unicodedata.decimal(c, c)) for c in visible).strip()


def find_member(typed: str) -> Member | None:
    """One indexed query, whether or not there is such a member. The exact spelling wins."""
    number = plain(typed)
    spellings = (typed, number, number.upper(), number.lower(), "".join(number.upper().split()))
    found = Member.objects.filter(member_number__in=spellings).select_related("user")
    return min(found, key=lambda member: spellings.index(member.member_number), default=None)
