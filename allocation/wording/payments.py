"""Payments and balances in the staff's words. Each direction has its own."""

from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from allocation.models import Payment
from allocation.models.payment import paid_to_members
from allocation.results.money.balances import Balance


def in_figures(amount: Decimal) -> str:
    return number_format(amount, 2, force_grouping=True)


def kind_of(payment: Payment) -> str:
    """Which way a payment went. A write-off moves nothing."""
    if payment.status == Payment.Status.WRITTEN_OFF:
        return ""
    if payment.service in paid_to_members():
        return _("recovered") if payment.amount < 0 else _("paid out")
    return _("refunded") if payment.amount < 0 else _("received")


def refund_title(service: str) -> str:
    return _("Record a sum recovered") if service in paid_to_members() else _("Record a refund")


def balance_in_words(balance: Balance) -> str:
    return balance.pending_cause or remaining_in_words(balance, balance.remaining)


def remaining_in_words(balance: Balance, remaining: Decimal) -> str:
    if not remaining:
        return _("Nothing is owed")
    if balance.pays_member:
        text = _("To pay out: %(amount)s MAD") if remaining > 0 else _("To recover: %(amount)s MAD")
    else:
        text = _("To receive: %(amount)s MAD") if remaining > 0 else _("To refund: %(amount)s MAD")
    return text % {"amount": in_figures(abs(remaining))}
