"""What staff record about money: transfers paid or returned, other payments, and refunds."""

from collections.abc import Iterable
from decimal import Decimal

from django.utils.formats import localize
from django.utils.translation import gettext as _

from allocation.actions import ledger
from allocation.actions.ledger.money import change_payment, payment_change
from allocation.actions.notices import notify
from allocation.actions.offers import accept_award
from allocation.files.payment_marks import mark_blocker, store_marks
from allocation.models import Award, Batch, Notice, Payment, Season
from allocation.results.money import Wait, unsettled
from members.base.refusal import Refusal, required_reason
from members.base.roles import Actor, require
from members.models import Member
from members.trail.chain import difference, exclusive, record
from members.trail.own_record import own_number
from members.trail.types.money import PAYMENT_RECORDED

PERMISSION = "allocation.change_payment"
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
            if payment.status == Status.PAID:  # undoing a payment lets money leave again
                require(actor, "allocation.revoke_award")
                note = required_reason(note)
        store_marks([(payment, status, note.strip()) for payment in changing], actor)
        tell_of_marks(changing)
        ledger.settle(actor)
    return len(changing)


def tell_of_marks(payments: Iterable[Payment]) -> None:
    for payment in payments:
        if payment.batch_id:
            member = Member.objects.filter(pk=payment.member_id)
            kind = Notice.Kind.PAYMENT
            notify(members=member, kind=kind, season=payment.season, about=payment.pk)


def mark_batch_paid(*, batch: Batch, actor: Actor) -> int:
    """Every transfer that the bank has not answered for yet, but the actor's own."""
    with exclusive():
        sent = batch.payments.filter(status=Status.SENT)
        others = sent.exclude(member__member_number=own_number(actor) or "")
        return mark_payments(payments=others, status=Status.PAID, actor=actor)


def record_payment(*, award: Award, note: str, actor: Actor) -> Payment:
    """A subsidy paid by other means than a batch, or a stay's price received."""
    require(actor, PERMISSION)
    with exclusive():
        award.refresh_from_db()
        season = Season.objects.get(pk=award.season_id)
        if (waiting := unsettled(season).filter(pk=award.pk).first()) is None:
            raise Refusal(_("This award has ended, or its payment is on record already."))
        if waiting.wait == Wait.HOLD:
            raise Refusal(_("This award waits for a director's decision, so it is not paid."))
        amount = award.price if award.run.of_stays else season.amount
        if not amount:
            raise Refusal(_("No amount is set for this award."))
        accept_award(award=award, actor=actor)
        note = note.strip() if award.run.of_stays else required_reason(note)
        values = {"service": award.run.service, "status": Status.PAID, "amount": amount}
        payment = season.payments.create(member=award.member, note=note, **values)
        changes = difference({}, values | {"note": note or None})
        record(actor, payment_change(payment, PAYMENT_RECORDED, changes))
    return payment


def record_refund(*, payment: Payment, amount: Decimal, before: Decimal, actor: Actor) -> None:
    """`before` is how much had been paid back when the page was drawn, against a second press."""
    require(actor, PERMISSION)
    with exclusive():
        payment.refresh_from_db()
        if payment.given_back != before:
            raise Refusal(_("A refund has been recorded since this page was opened. Look again."))
        if not 0 < amount <= payment.outstanding:
            message = _("Write an amount above 0 and up to %(most)s, which is what is still owed.")
            raise Refusal(message % {"most": localize(payment.outstanding)})
        change_payment(payment, actor, given_back=payment.given_back + amount)
