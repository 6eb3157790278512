"""Marking transfers, for pages and imports alike. Call it inside `exclusive()`."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.models import Payment
from allocation.models.payment import STANDING
from allocation.results.holders import held
from members.base.roles import Actor
from members.trail.chain import difference, record_many
from members.trail.types.money import PAYMENT_CHANGED

Status = Payment.Status
NEXT: dict[str, tuple[str, ...]] = {
    Status.SENT: (Status.PAID, Status.RETURNED),
    Status.PAID: (Status.RETURNED, Status.VOID),
    Status.RETURNED: (Status.PAID,),
    Status.UNKNOWN: (Status.PAID, Status.VOID),
}


def marks_for(payment: Payment) -> list[str]:
    """Only a bank returns a transfer, and only what staff typed can have been a mistake."""
    if payment.given_back:
        return []
    never = Status.VOID if payment.batch_id else Status.RETURNED
    return [status for status in NEXT.get(payment.status, ()) if status != never]


def mark_blocker(payment: Payment, status: str) -> str:
    if status not in marks_for(payment):
        message = _("A payment that is “%(old)s” cannot become “%(new)s”.")
        return message % {"old": payment.get_status_display(), "new": Status(status).label}
    if payment.status != Status.RETURNED:
        return ""
    own = payment.member.payments.filter(STANDING, season=payment.season, service=payment.service)
    return _("This member has been paid again since this transfer came back.") if own else ""


def store_marks(marks: Sequence[tuple[Payment, str, str]], actor: Actor) -> None:
    """Each is a payment, its new status and a note. The caller has asked `mark_blocker`."""
    changes, now = [], timezone.now()
    for payment, status, note in marks:
        values: dict[str, Any] = {"status": status, "note": note or payment.note}
        if status == Status.PAID and payment.status != Status.SENT:
            values |= _as_paid(payment)
        changed = difference({name: getattr(payment, name) for name in values}, values)
        Payment.objects.filter(pk=payment.pk).update(changed_at=now, **values)
        changes.append(
            PAYMENT_CHANGED(changed, key=payment.pk, member=payment.member, season=payment.season)
        )
    record_many(actor, changes)


def _as_paid(payment: Payment) -> dict[str, Any]:
    """Money that turns out to have left is owed back if its award has ended meanwhile."""
    season = payment.season
    run = season.published_run(payment.service)
    ended = not held(run).filter(member=payment.member_id) if run else bool(season.cancelled_at)
    return {"amount": payment.amount or season.amount or 0, "due_back": ended or payment.duplicate}
