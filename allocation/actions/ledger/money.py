"""Writing down money that moved, and what follows for it when an award ends or is given again."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.models import Award, Payment
from allocation.results.money.balances import balance_of
from members.base.roles import Actor
from members.models import Subject
from members.trail.chain import difference, record
from members.trail.events import Change, Changes, EventType
from members.trail.legacy import as_type
from members.trail.types.money import PAYMENT_CHANGED, PAYMENT_RECORDED


class Settlement(models.TextChoices):
    REFUNDED = "refunded", _("It has been paid back in full")
    OWED = "owed", _("It is still to be paid back")


def add_payment(on: Award | Payment, actor: Actor, **values: Any) -> Payment:
    """Add a row to the balance that an award, or an earlier payment, belongs to."""
    values = {"service": on.service, "status": Payment.Status.PAID} | values
    values = {name: value for name, value in values.items() if value}
    values.setdefault("moved_on", timezone.localdate())
    payment = Payment.objects.create(season=on.season, member=on.member, **values)
    record(actor, payment_change(payment, PAYMENT_RECORDED, difference({}, values)))
    return payment


def change_payment(payment: Payment, actor: Actor, **values: Any) -> None:
    changes = difference({name: getattr(payment, name) for name in values}, values)
    for name, value in values.items():
        setattr(payment, name, value)
    if changes:
        payment.changed_at = timezone.now()
        payment.save(update_fields=(*values, "changed_at"))
        record(actor, payment_change(payment, PAYMENT_CHANGED, changes))


def payment_change(payment: Payment, verb: EventType | str, changes: Changes) -> Change:
    """An event about this payment. `verb` is the event's type."""
    type_ = as_type(verb, Subject.PAYMENT, changes)
    return type_(changes, key=payment.pk, member=payment.member, season=payment.season)


def call_back(payments: Iterable[Payment], how: str, reason: str, actor: Actor) -> None:
    """Note why money is to go back, once its award has ended, and the refund if it has come.

    Each payment stands for its balance.
    """
    for payment in payments:
        change_payment(payment, actor, note=" · ".join(filter(None, (payment.note, reason))))
        if how == Settlement.REFUNDED and (remaining := balance_of(payment).remaining) < 0:
            add_payment(payment, actor, amount=remaining)
