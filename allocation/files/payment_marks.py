"""Marking payments, for pages and imports alike. Call it inside `exclusive()`."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Payment
from allocation.results.money.balances import MOVED
from members.base.roles import Actor
from members.trail.chain import difference, record_many
from members.trail.types.money import PAYMENT_CHANGED

Status = Payment.Status
NEXT: dict[str, tuple[str, ...]] = {
    Status.SENT: (Status.PAID, Status.RETURNED),
    Status.PAID: (Status.RETURNED, Status.VOID),
    Status.RETURNED: (Status.PAID,),
    Status.UNKNOWN: (Status.PAID, Status.VOID),
    Status.WRITTEN_OFF: (Status.VOID,),
}


def marks_for(payment: Payment) -> list[str]:
    """Only a bank returns a transfer, and only what staff typed can have been a mistake."""
    never = Status.VOID if payment.batch_id else Status.RETURNED
    return [status for status in NEXT.get(payment.status, ()) if status != never]


def mark_blocker(payment: Payment, status: str) -> str:
    if status in marks_for(payment):
        return ""
    message = _("A payment that is “%(old)s” cannot become “%(new)s”.")
    return message % {"old": payment.get_status_display(), "new": Status(status).label}


def needs_a_reason(payment: Payment) -> bool:
    """Whether changing its status by hand takes a director's written reason.

    Undoing a payment lets money leave again. Undoing a return makes a debt, if the member has been
    paid again since.
    """
    if payment.status == Status.RETURNED:
        return payment.on_same_balance().filter(MOVED, pk__gt=payment.pk, amount__gt=0).exists()
    return payment.status in (Status.PAID, Status.WRITTEN_OFF)


def store_marks(marks: Sequence[tuple[Payment, str, str]], actor: Actor) -> None:
    """Each is a payment, its new status and a note. The caller has asked `mark_blocker`."""
    changes, now = [], timezone.now()
    for payment, status, note in marks:
        values: dict[str, Any] = {"status": status, "note": note or payment.note}
        if payment.status == Status.UNKNOWN and not payment.amount:
            values["amount"] = payment.season.amount or 0
        changed = difference({name: getattr(payment, name) for name in values}, values)
        if status == Status.RETURNED:
            values["returned_at"] = now
        Payment.objects.filter(pk=payment.pk).update(changed_at=now, **values)
        changes.append(
            PAYMENT_CHANGED(changed, key=payment.pk, member=payment.member, season=payment.season)
        )
    record_many(actor, changes)
