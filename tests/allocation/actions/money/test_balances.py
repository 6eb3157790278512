"""Every figure about money follows from one balance for each member, season and service."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from allocation.actions import ledger
from allocation.actions.awards import revoke_award
from allocation.actions.breaches import check_records
from allocation.actions.merging import merge_members
from allocation.actions.money import payments
from allocation.actions.money.batches import make_batch
from allocation.actions.money.terms import set_payment_terms
from allocation.actions.publishing import publish_run, retract_run
from allocation.actions.runs import make_run
from allocation.actions.seasons import announce
from allocation.models import Payment
from allocation.results.holds import on_hold
from allocation.results.money.overview import budget
from members.base.refusal import Refusal
from members.models import Member
from members.trail.chain import exclusive
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import form_of, part, text

pytestmark = pytest.mark.scenario
BALANCES = "/admin/allocation/openbalance/"


def member(number):
    return Member.objects.get(member_number=number)


def pay(season):
    """Make the next batch, and return {member number: amount}."""
    batch = make_batch(season=season, actor=None)
    return dict(batch.payments.values_list("member_number", "amount")) if batch else {}


def exported(year=None):
    return json.loads(make.exported("balances", year, "json"))


def balances():
    return {row["member_number"]: Decimal(row["balance"]) for row in exported()}


def first_payment(number):
    return member(number).payments.earliest("pk")


def refund(number, amount):
    payment = first_payment(number)
    before = payments.refunded_so_far(payment)
    payments.record_refund(payment=payment, amount=Decimal(amount), before=before, actor=None)


def revoke(season, number):
    award = season.awards.get(member=member(number), status="held")
    revoke_award(award=award, reason="False papers", settlement="owed", actor=None)


def retract(season, service="subsidy"):
    retract_run(run=season.published_run(service), reason="Again", actor=None)


def publish(season, recovery="", service="subsidy"):
    run = make_run(season=season, service=service, actor=None)
    publish_run(run=run, recovery=recovery, actor=None)


def answer(number, status, batch=1):
    file = f"member_number,batch,status\n{number},{batch},{status}"
    return make.imported("transfers", file, 2021)


def lose_after_payment(season):
    """C1-003 is paid, and then loses to C1-005."""
    pay(season)
    retract(season)
    make.edit("C1-005", marital_status="married")
    publish(season, "Board")


def test_a_mistyped_amount_that_was_paid_leaves_a_sum_to_recover(season, visit):
    publish(make.edit_season(season, amount=30000))
    pay(season)
    retract(season)
    with pytest.raises(Refusal, match="pending: The result stands retracted"):
        refund("C1-001", 27000)
    assert exported()[0]["pending"] == "retracted"
    make.edit_season(season, amount=3000)
    with pytest.raises(Refusal, match="decide in writing"):
        publish(season)
    publish(season, "A zero too many")
    assert exported(2021)[0] == {
        "year": 2021,
        "member_number": "C1-001",
        "service": "subsidy",
        "due": "3000.00",
        "moved": "30000.00",
        "balance": "-27000.00",
    }
    page = visit(make.account(member("C1-001"))).get("/me/2021/")
    assert "were paid or sent 30 000.00 MAD, and your subsidy is 3 000.00" in part(page, "money")
    assert "pay back 27 000.00 MAD" in part(page, "money")
    with pytest.raises(Refusal, match="up to 27.000.00"):
        refund("C1-001", "27000.01")
    refund("C1-001", 27000)
    assert (balances()["C1-001"], pay(season), check_records(actor=None)) == (0, {}, [])


def test_a_raised_amount_is_topped_up(season, run, visit):
    pay(season)
    retract(season)
    publish(make.edit_season(season, amount=3500, offer_days=5))
    page = visit(make.account(member("C1-001"))).get("/me/2021/")
    assert "3 000.00 MAD has been paid or sent to you, and 500.00 MAD is" in part(page, "money")
    assert pay(season) == {"C1-001": 500, "C1-002": 500, "C1-003": 500}
    assert (pay(season), set(balances().values())) == ({}, {0})


def test_a_batch_pays_each_award_its_own_amount(season, run):
    with exclusive():
        ledger.set_amount(run.awards.get(subsidy_number=2), Decimal("2600.10"), None)
    assert pay(season) == {"C1-001": 3000, "C1-002": Decimal("2600.10"), "C1-003": 3000}
    assert season.batches.get().total == Decimal("8600.10")


def test_an_amount_that_is_set_after_publication_reaches_the_awards(season):
    publish(make.edit_season(season, amount=None))
    with pytest.raises(Refusal, match="no amount"):
        pay(season)
    dates = {"results_expected": None, "payment_expected": None}
    announce(season=season, amount=Decimal(2500), actor=None, **dates)
    assert set(pay(season).values()) == {2500}


@pytest.mark.parametrize("repaid", [0, 1000, 3000])
def test_a_paid_loser_who_moves_up_again_gets_back_what_they_repaid(season, run, repaid):
    lose_after_payment(season)
    if repaid:
        refund("C1-003", repaid)
    assert balances()["C1-003"] == repaid - 3000
    make.command("add_subsidies", 2021, 1)
    assert balances()["C1-003"] == repaid
    assert pay(season).get("C1-003", 0) == repaid


def test_centimes_add_up_exactly(season, run):
    lose_after_payment(season)
    for amount in ("0.10", "0.20", "2999.70"):
        refund("C1-003", amount)
    with pytest.raises(Refusal, match="Nothing is to be paid back"):
        refund("C1-003", "0.01")


def test_of_two_merged_transfers_one_is_returned_and_nothing_is_owed(season, run):
    pay(season)
    transfer = first_payment("C1-001")
    merge_members(keep=member("C1-001"), drop=member("C1-002"), actor=None)
    assert balances()["C1-001"] == -3000
    payments.mark_payments(payments=[transfer], status="returned", actor=None)
    assert (balances()["C1-001"], pay(season)) == (0, {"C1-004": 3000})


def test_a_debt_counts_as_a_benefit_and_shows_in_the_next_year(season, run, visit, director):
    pay(season)
    revoke(season, "C1-001")
    later = make.season(2022, subsidies=1, amount=3000)
    make.request(later, member("C1-001"))
    draft = make_run(season=later, actor=None)
    assert draft.decisions.get().last_benefit_year == 2021
    client, debt = visit(director), "To recover: 3 000.00 MAD"
    assert debt in part(client.get(f"/admin/allocation/run/{draft.pk}/publish/"), "debtors")
    assert debt in text(client.get(f"/admin/members/member/{member('C1-001').pk}/"))
    assert f"C1-001 2021 0.00 3 000.00 {debt}" in text(client.get(BALANCES))
    own_page = text(visit(make.account(member("C1-001"))).get("/me/2021/"))
    assert "Until its money is paid back, it counts as a benefit" in own_page
    refund("C1-001", 3000)
    publish(later)
    assert later.published_run().decisions.get().last_benefit_year is None
    assert check_records(actor=None) == []


def test_a_write_off_ends_the_claim_but_the_member_still_has_the_money(season, run, clerk):
    lose_after_payment(season)
    asked = {"payment": first_payment("C1-003"), "amount": Decimal(3000), "reason": "Hardship"}
    with pytest.raises(PermissionDenied):
        payments.write_off(actor=clerk, **asked)
    payments.write_off(actor=None, **asked)
    with pytest.raises(Refusal, match="Nothing is to be paid back"):
        payments.write_off(actor=None, **asked)
    later = make.season(2022)
    make.request(later, member("C1-003"))
    assert make_run(season=later, actor=None).decisions.get().last_benefit_year == 2021
    make.command("add_subsidies", 2021, 1)
    assert (balances()["C1-003"], pay(season)) == (0, {"C1-005": 3000})
    assert check_records(actor=None) == []


def test_an_early_refund_does_not_keep_its_batch_from_being_marked_paid(season, run):
    pay(season)
    revoke(season, "C1-001")
    refund("C1-001", 1000)
    assert payments.mark_batch_paid(batch=season.batches.get(), actor=None) == 3
    assert balances()["C1-001"] == -2000
    tiles = {figure.name: figure.amount for figure in budget(season)}
    assert (tiles["paid"], tiles["gone_back"], tiles["due"]) == (9000, 1000, 2000)


@pytest.mark.parametrize(
    "answers", ["paid returned", "returned paid", "paid returned paid", "returned returned paid"]
)
def test_the_banks_answers_come_in_any_order_and_twice(season, run, answers):
    pay(season)
    for status in answers.split():
        answer("C1-001", status)
    assert (first_payment("C1-001").status, balances()["C1-001"]) == ("returned", 3000)


def test_an_old_answer_undoes_no_correction_and_blocks_no_other_row(season, run):
    pay(season)
    answer("C1-001", "returned")
    payments.mark_payments(payments=[first_payment("C1-001")], status="paid", actor=None)
    plan = make.imported("transfers", "member_number,status\nC1-001,returned\nC1-002,paid", 2021)
    assert "was since marked “Paid”" in str(plan.warnings.some(5)[0])
    assert [first_payment(number).status for number in ("C1-001", "C1-002")] == ["paid", "paid"]


def test_a_holder_who_leaves_is_on_hold_only_while_money_could_still_go_out(season, run):
    def held_up():
        return set(season.awards.filter(on_hold()).values_list("member__member_number", flat=True))

    make.edit("C1-003", rib="")
    pay(season)
    for number in ("C1-001", "C1-002", "C1-003"):
        make.edit(number, active=False)
    assert held_up() == {"C1-003"}
    answer("C1-001", "returned")
    assert held_up() == {"C1-001", "C1-003"}


@pytest.fixture
def stay(db):
    season = make.season(2021, subsidies=0)
    guests(season, [residence(season, [1], price=900)])
    return make.published(season, "resort").awards.get()


def test_a_stays_price_comes_in_parts(stay, visit, clerk):
    client, address = visit(clerk), f"/admin/allocation/holding/{stay.pk}/paid/"
    typed = {"amount": "300", "method": "cheque", "reference": "A-17", "moved_on": "2021-06-20"}
    form, other_tab = (form_of(client.get(address)) | typed for _tab in range(2))
    client.post(address, form)
    another = other_tab | {"reference": "A-18"}
    assert "has changed since" in text(client.post(address, another))
    payment = Payment.objects.get()
    assert (payment.method, payment.reference, payment.day) == ("cheque", "A-17", date(2021, 6, 20))
    assert [exported()[0][name] for name in ("due", "moved", "balance")] == [
        "-900.00",
        "-300.00",
        "-600.00",
    ]
    tomorrow = timezone.localdate() + timedelta(days=1)
    for wrong, cause in (({"amount": 601}, "up to 600.00"), ({"moved_on": tomorrow}, "future")):
        with pytest.raises(Refusal, match=cause):
            payments.record_payment(award=stay, note="", actor=clerk, **wrong)
    assert payments.record_payment(award=stay, note="", actor=clerk).amount == 600
    assert (balances(), check_records(actor=None)) == ({"C1-001": 0}, [])


def test_the_result_and_the_voucher_say_how_and_by_when_to_pay(stay, visit):
    terms = {"how_to_pay": "By cheque, at the desk.", "how_to_pay_fr": "Par chèque."}
    set_payment_terms(season=stay.season, pay_by=date(2021, 6, 25), actor=None, **terms)
    payments.record_payment(award=stay, note="", amount=Decimal(300), actor=None)
    client = visit(make.account(stay.member))
    for address in ("/me/2021/", "/me/2021/letter/"):
        # This stay was given after the season's date, so it is paid by its arrival.
        told = "We have received 300.00 MAD. Please pay 600.00 MAD by 3 July 2021. By cheque"
        assert told in part(client.get(address), "money")
    payments.record_payment(award=stay, note="", actor=None)
    assert "We have received the price" in part(client.get("/me/2021/letter/"), "money")


def test_each_direction_has_its_own_words_and_filter(stay, visit, clerk):
    payments.record_payment(award=stay, note="", actor=None)
    revoke(stay.season, "C1-001")
    later = make.season(2022, amount=3000)
    make.request(later, make.member("D1", rib=rib(1)))
    publish(later)
    pay(later)
    revoke(later, "D1")
    client = visit(clerk)
    to_recover = part(client.get(BALANCES + "?owed=recover"), "result_list")
    to_refund = part(client.get(BALANCES + "?owed=refund"), "result_list")
    assert "To recover: 3 000.00 MAD" in to_recover and "Record a sum recovered" in to_recover
    assert "To refund: 900.00 MAD" in to_refund and "Record a refund" in to_refund
    assert "refund" not in to_recover and "recover" not in to_refund
    assert balances() == {"C1-001": 900, "D1": -3000}
    with pytest.raises(Refusal, match="cannot write off a refund"):
        payments.write_off(payment=first_payment("C1-001"), amount=900, reason="No", actor=None)


def test_an_accountant_reads_balances_and_changes_none(season, run, accountant, visit):
    lose_after_payment(season)
    client = visit(accountant)
    assert "Balances" in text(client.get(f"/admin/allocation/batch/{season.batches.get().pk}/"))
    page = client.get(BALANCES)
    assert "To recover: 3 000.00 MAD" in text(page) and "Record a sum" not in text(page)
    assert "/admin/members/" not in page.content.decode()
    assert "C1-005" in text(client.get("/admin/allocation/holding/?season=2021"))
    file = client.post("/admin/files/export/balances/", {"format": "json"})
    assert json.loads(b"".join(file)) == exported()
    assert client.get("/admin/files/export/members/").status_code == 403


def on_the_payment_list(number):
    rows = json.loads(make.exported("payments", 2021, "json"))
    return next((row["payment"], row["batch"]) for row in rows if row["member_number"] == number)


def test_the_payment_list_says_paid_only_once_the_whole_amount_is_confirmed(season, run):
    award = season.awards.get(member=member("C1-001"))
    payments.record_payment(award=award, note="", method="cash", amount=Decimal(500), actor=None)
    assert on_the_payment_list("C1-001") == ("in_part", None)
    assert on_the_payment_list("C1-002") == (None, None)
    pay(season)
    assert on_the_payment_list("C1-001") == ("sent", 1)
    payments.mark_batch_paid(batch=season.batches.get(), actor=None)
    assert on_the_payment_list("C1-001") == ("paid", 1)


def test_the_payment_list_does_not_count_money_that_came_back(season, run):
    pay(season)
    payments.mark_batch_paid(batch=season.batches.get(), actor=None)
    retract(season)
    make.edit_request(season, member("C1-001"), withdrawn=True)
    publish(season, "owed")
    refund("C1-001", 3000)
    retract(season)
    make.edit_request(season, member("C1-001"), withdrawn=False)
    publish(season, "owed")
    assert on_the_payment_list("C1-001") == (None, None)
    assert on_the_payment_list("C1-002") == ("paid", 1)
