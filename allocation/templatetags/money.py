"""Pieces about offers and money."""

from django import template

from allocation.results.money.balances import Balance, read_balances, to_settle
from allocation.wording.payments import balance_in_words, kind_of
from members.base.rib import masked
from members.models import Member
from members.register.phones import shown_phone

register = template.Library()
register.filter(balance_in_words)
register.filter(kind_of)
register.filter(masked)
register.filter(shown_phone)


@register.filter
def sums_to_go_back(member: Member) -> list[Balance]:
    return list(read_balances(to_settle(member.payments.order_by("season__year"))))


@register.filter
def spaced(rib: str) -> str:
    """As a bank prints it: bank, city, account, key."""
    return " ".join((rib[:3], rib[3:6], rib[6:22], rib[22:]))
