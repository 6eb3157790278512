from unittest.mock import patch

from allocation.actions import awards, publishing, runs
from allocation.actions.money import batches, payments
from allocation.files.payment_marks import marks_for
from allocation.models import Payment
from members.actions.bank import confirm_account
from members.base.rib import marked
from members.models import Member
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.machine.site import one_of, step
from tests.machine.steps.seasons import unpublished


class Killed(Exception):
    pass


@step(2)
def give_accounts(site, random):
    for member in Member.objects.filter(rib=""):
        make.edit(member, rib=rib(member.pk))


@step()
def change_an_account(site, random):
    make.edit(one_of(random, Member.objects.all()), actor=site.clerk, rib=rib(random.randrange(99)))


@step()
def confirm_an_account(site, random):
    member = one_of(random, Member.objects.exclude(rib_changed_at=None).exclude(rib=""))
    confirm_account(member=member, seen=marked(member.rib), actor=site.director)


@step(4)
def pay_with_a_double_click(site, random):
    season = site.season(random)
    press = {"season": season, "after": batches.last_number(season), "actor": site.director}
    batch = batches.make_batch(**press) or one_of(random, [])
    assert batches.make_batch(**press) == batch


@step()
def die_while_paying(site, random):
    before = Payment.objects.count()
    with patch("allocation.actions.money.batches.record", side_effect=Killed):
        try:
            batches.make_batch(season=site.season(random), actor=site.director)
        except Killed:
            assert Payment.objects.count() == before


@step(2)
def mark_a_payment(site, random):
    payment = one_of(random, Payment.objects.all())
    status = one_of(random, marks_for(payment))
    payments.mark_payments(payments=[payment], status=status, note="Bank", actor=site.director)


@step()
def import_the_banks_answer(site, random):
    payment = one_of(random, Payment.objects.filter(status="sent"))
    file = f"member_number,status\n{payment.member.member_number},returned"
    site.files.append(("transfers", file, payment.season.year))
    make.imported(*site.files[-1], actor=site.clerk)


@step(2)
def record_a_payment(site, random):
    award = one_of(random, site.season(random).awards.filter(status="held"))
    payments.record_payment(award=award, note="Cheque", actor=site.clerk)


@step(2)
def end_a_paid_award(site, random):
    season = site.season(random)
    paid = season.awards.filter(status="held", member__in=season.payments.values("member"))
    award, how = one_of(random, paid), random.choice(("owed", "owed", "refunded"))
    site.may_end = {award.pk}
    awards.revoke_award(award=award, reason="Fraud", settlement=how, actor=site.director)


@step()
def refund(site, random):
    """Chance seldom leaves a debt, so this makes one if there is none."""
    if not any(each.outstanding for each in Payment.objects.all()):
        award = one_of(random, site.season(random).awards.filter(status="held"))
        payments.record_payment(award=award, note="Cheque", actor=site.clerk)
        site.may_end = {award.pk}
        awards.revoke_award(award=award, reason="Fraud", settlement="owed", actor=site.director)
    payment = one_of(random, [each for each in Payment.objects.order_by("pk") if each.outstanding])
    amount, before = payment.outstanding, payment.given_back
    payments.record_refund(payment=payment, amount=amount, before=before, actor=site.clerk)


@step(2)
def publish_and_recover(site, random):
    run = runs.make_run(season=unpublished(random), actor=site.clerk)
    publishing.publish_run(run=run, recovery="Board", actor=site.director)
