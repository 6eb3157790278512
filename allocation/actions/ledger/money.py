"""What happens to money that has moved when its award ends, or is given again."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.models import Payment, Run
from allocation.results.holders import held
from allocation.results.money import MOVED
from members.base.roles import Actor
from members.models import Service, Subject
from members.trail.chain import difference, record
from members.trail.events import Change, Changes, EventType
from members.trail.legacy import as_type
from members.trail.types.money import PAYMENT_CHANGED


class Settlement(models.TextChoices):
    REFUNDED = "refunded", _("It has been paid back in full")
    OWED = "owed", _("It is still to be paid back")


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
    for payment in payments:
        back = {"given_back": payment.amount} if how == Settlement.REFUNDED else {}
        change_payment(payment, actor, due_back=True, note=reason or payment.note, **back)


def let_keep(run: Run, actor: Actor) -> None:
    """A member who holds a subsidy again no longer owes back the one that they were paid."""
    owed = run.season.payments.filter(
        MOVED, service=Service.SUBSIDY, due_back=True, duplicate=False, given_back=0
    )
    for payment in owed.filter(member__in=held(run).filter(week=None).values("member")):
        change_payment(payment, actor, due_back=False)
