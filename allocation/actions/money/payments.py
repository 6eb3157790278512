"""What staff record about money: the bank's answers, other payments, refunds and write-offs."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.utils import timezone
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from allocation.actions import ledger
from allocation.actions.ledger.money import add_payment, change_payment
from allocation.actions.offers import accept_award
from allocation.files.payment_marks import mark_blocker, needs_a_reason, store_marks
from allocation.models import Award, Batch, Payment
from allocation.results.money.balances import (
    ZERO,
    Balance,
    Pending,
    balance_of,
    refunded,
    refunds_among,
)
from allocation.results.money.overview import Wait, unsettled
from members.base.refusal import Refusal, refuse_if, required_reason
from members.base.roles import Actor, require
from members.trail.chain import exclusive
from members.trail.own_record import own_number

PERMISSION = "allocation.change_payment"
DIRECTORS = "allocation.revoke_award"
Status = Payment.Status


def mark_payments(*, payments: Iterable[Payment], status: str, note: str = "", actor: Actor) -> int:
    """All of them or none. Those that have this status already are left alone."""
    require(actor, PERMISSION)
    with exclusive():
        ids, changing = [payment.pk for payment in payments], list[Payment]()
        fresh = Payment.objects.exclude(status=status).select_related("member", "season")
        for start in range(0, len(ids), 500):
            changing += fresh.filter(pk__in=ids[start : start + 500]).order_by("pk")
        for payment in changing:
            if cause := mark_blocker(payment, status):
                raise Refusal(f"{payment.member}: {cause}")
            if needs_a_reason(payment):
                require(actor, DIRECTORS)
                note = required_reason(note)
        store_marks([(payment, status, note.strip()) for payment in changing], actor)
        ledger.settle(actor)
    return len(changing)


def mark_batch_paid(*, batch: Batch, actor: Actor) -> int:
    """Every transfer that the bank has not answered for yet, but the actor's own."""
    with exclusive():
        sent = batch.payments.filter(status=Status.SENT)
        others = sent.exclude(member__member_number=own_number(actor) or "")
        return mark_payments(payments=others, status=Status.PAID, actor=actor)


def payment_blockers(award: Award) -> list[str]:
    """Why no payment can be recorded for an award now."""
    waiting = unsettled(award.season).filter(pk=award.pk).first()
    if waiting is None:
        return [_("This award has ended, or its payment is on record already.")]
    if waiting.wait in (Wait.HOLD, Wait.REVIEW):
        return [_("This award waits for a director's decision, so it is not paid.")]
    return [] if waiting.to_pay > 0 else [_("No amount is set for this award.")]


def left_to_pay(award: Award) -> Decimal:
    """What is left of its amount or price, whether or not it has been accepted."""
    return max(award.own_sum - balance_of(award).moved, ZERO)


def record_payment(
    *,
    award: Award,
    note: str,
    actor: Actor,
    amount: Decimal | None = None,
    method: str = "",
    reference: str = "",
    moved_on: date | None = None,
    before: Decimal | None = None,
) -> Payment:
    """A subsidy paid by other means than a batch, or a stay's price received. Paying accepts.

    Without `amount`, it is all that is left. `before` is what had moved when the page was drawn,
    so that a second press records nothing.
    """
    require(actor, PERMISSION)
    with exclusive():
        award.refresh_from_db()
        refuse_if(payment_blockers(award))
        balance, left = balance_of(award), left_to_pay(award)
        if before is not None and before != balance.moved:
            raise Refusal(_("A payment has been recorded since this page was opened. Look again."))
        amount = _within(left if amount is None else amount, left)
        if balance.pays_member and not method:
            note = required_reason(note)
        details = _details(method, reference, moved_on, note)
        accept_award(award=award, actor=actor)
        return add_payment(award, actor, amount=amount, **details)


def return_blockers(balance: Balance) -> list[str]:
    """Why nothing can be refunded or written off on a balance now."""
    return _settling_blockers(balance, balance.to_return)


def _settling_blockers(balance: Balance, owed: Decimal) -> list[str]:
    if balance.pending:
        return [_("This balance is pending: %(cause)s.") % {"cause": balance.pending_cause}]
    return [] if owed else [_("Nothing is to be paid back on this balance.")]


def refunded_so_far(payment: Payment) -> Decimal:
    total: Decimal = refunds_among(payment.on_same_balance()).aggregate(sum=refunded())["sum"]
    return total.quantize(ZERO)


def record_refund(
    *,
    payment: Payment,
    amount: Decimal,
    before: Decimal,
    actor: Actor,
    method: str = "",
    reference: str = "",
    moved_on: date | None = None,
    note: str = "",
) -> None:
    """Money went back, on the balance that `payment` belongs to.

    `before` is how much had been paid back when the page was drawn, against a second press.
    """
    require(actor, PERMISSION)
    with exclusive():
        payment.refresh_from_db()
        if refunded_so_far(payment) != before:
            raise Refusal(_("A refund has been recorded since this page was opened. Look again."))
        balance = balance_of(payment)
        refuse_if(return_blockers(balance))
        amount = _within(amount, balance.to_return)
        add_payment(payment, actor, amount=-amount, **_details(method, reference, moved_on, note))


def restore_blockers(balance: Balance) -> list[str]:
    return _settling_blockers(balance, balance.to_restore)


def restore_refund(
    *,
    payment: Payment,
    amount: Decimal,
    before: Decimal,
    actor: Actor,
    method: str = "",
    reference: str = "",
    moved_on: date | None = None,
    note: str = "",
) -> Payment:
    """Record that a refund was paid back, since the payment that it refunded has failed.

    It needs no award. `before` is what had moved when the page was drawn, against a second press.
    """
    require(actor, PERMISSION)
    with exclusive():
        payment.refresh_from_db()
        balance = balance_of(payment)
        if before != balance.moved:
            raise Refusal(_("This balance has changed since the page was opened. Look again."))
        refuse_if(restore_blockers(balance))
        amount = _within(amount, balance.to_restore)
        details = _details(method, reference, moved_on, note)
        return add_payment(payment, actor, amount=amount, **details)


def write_off_blockers(balance: Balance) -> list[str]:
    if balance.to_settle and balance.owed_to_member:
        return [_("The foundation cannot write off a refund that it owes.")]
    if balance.to_restore:
        return [_("Only a subsidy that is to be recovered can be written off.")]
    return return_blockers(balance)


def write_off(*, payment: Payment, amount: Decimal, reason: str, actor: Actor) -> None:
    """Stop claiming a sum to recover. `amount` is the whole of it, as the director saw it."""
    require(actor, DIRECTORS)
    reason = required_reason(reason)
    with exclusive():
        payment.refresh_from_db()
        balance = balance_of(payment)
        refuse_if(write_off_blockers(balance))
        if amount != balance.to_return:
            raise Refusal(_("This balance has changed since the page was opened. Look again."))
        add_payment(payment, actor, status=Status.WRITTEN_OFF, amount=amount, note=reason)


def agreement_blockers(balance: Balance) -> list[str]:
    waits = balance.pending == Pending.REVIEW
    return [] if waits else [_("This balance does not wait for a director.")]


def agree_to_balance(*, payment: Payment, actor: Actor) -> None:
    """Let money move on a balance that an upgrade changed."""
    require(actor, DIRECTORS)
    with exclusive():
        refuse_if(agreement_blockers(balance_of(payment)))
        for each in payment.on_same_balance().exclude(balance_before=None):
            change_payment(each, actor, balance_before=None)


def _within(amount: Decimal, most: Decimal) -> Decimal:
    amount = Decimal(amount)
    if not (amount.is_finite() and 0 < amount <= most and amount == amount.quantize(ZERO)):
        message = _("Write an amount above 0 and up to %(most)s, which is what is still owed.")
        raise Refusal(message % {"most": number_format(most, 2, force_grouping=True)})
    return amount.quantize(ZERO)


def _details(method: str, reference: str, moved_on: date | None, note: str) -> dict[str, object]:
    if method and method not in Payment.Method.values:
        message = _("Unknown method of payment: %(method)s.")
        raise Refusal(message % {"method": method})
    if moved_on and moved_on > timezone.localdate():
        raise Refusal(_("The date of a payment cannot be in the future."))
    return {
        "method": method,
        "reference": reference.strip(),
        "moved_on": moved_on,
        "note": note.strip(),
    }
