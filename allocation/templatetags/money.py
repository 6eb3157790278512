"""Pieces about offers and money."""

from django import template

from members.base.rib import masked
from members.register.phones import shown_phone

register = template.Library()
register.filter(masked)
register.filter(shown_phone)


@register.filter
def spaced(rib: str) -> str:
    """As a bank prints it: bank, city, account, key."""
    return " ".join((rib[:3], rib[3:6], rib[6:22], rib[22:]))
