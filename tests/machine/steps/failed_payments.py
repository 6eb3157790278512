"""A payment fails after some of it has gone back, and a give-up meets a later word."""

from allocation.actions import offers
from allocation.actions.money import payments
from allocation.models import Award, Payment
from tests.machine.book import book_of, key_of
from tests.machine.site import one_of, step
from tests.machine.steps.money import a_debt


@step()
def refund_a_payment_that_then_fails(site, random):
    payment, owed = a_debt(site, random)
    book, amount = book_of(site), round(owed / 3, 2)
    before = payments.refunded_so_far(payment)
    payments.record_refund(payment=payment, amount=amount, before=before, actor=site.clerk)
    book.note_latest(-amount)
    for paid in payment.on_same_balance().filter(status__in=("sent", "paid"), amount__gt=0):
        status = "returned" if paid.batch_id else "void"
        payments.mark_payments(payments=[paid], status=status, note="Bank", actor=site.director)
        book.note_status(paid.pk, status)


@step(2)
def restore_a_refund(site, random):
    book = book_of(site)
    unfounded = {key for key, (due, moved, _off) in book.totals().items() if moved < 0 == due}
    rows = [each for each in Payment.objects.order_by("pk") if key_of(each) in unfounded]
    payment = one_of(random, rows)
    moved = book.moved(payment)
    amount = random.choice((-moved, round(-moved / 2, 2)))
    payments.restore_refund(payment=payment, amount=amount, before=moved, actor=site.clerk)
    book.note_latest(amount)


@step()
def accept_after_asking_to_give_up(site, random):
    award = one_of(random, Award.objects.filter(status="held").exclude(give_up_asked_at=None))
    offers.accept_award(award=award, actor=award.member.user or site.clerk)
    assert award.accepted_at and not award.give_up_asked_at
