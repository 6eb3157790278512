"""What a stay costs is sealed with its result, and every price paid is held to that."""

from decimal import Decimal

import pytest
from django.db.models import F

from allocation.actions.awards import give_up_award
from allocation.actions.money.payments import record_payment
from allocation.actions.publishing import publish_run
from allocation.actions.register.undoing import undo_import
from allocation.actions.runs import make_run
from allocation.actions.stays.booking import book
from allocation.audit.records.checking import examine
from allocation.models import Award, Payment, Run
from members.actions.register import delete_record, save_record
from members.base.refusal import Refusal
from members.models import Category
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.allocation.actions.test_appeals import uphold
from tests.allocation.audit.proof import faults_of
from tests.allocation.audit.test_tampering import named

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
WEEK = "Agadir | Studio | 2021-07-03"


@pytest.fixture
def season():
    return make.season()


@pytest.fixture
def guests(season):
    """One unit for three. The second is of the category that pays less."""
    weeks = inventory.residence(season, [1], price=900, C2=600)
    members = inventory.guests(season, *[[weeks]] * 3)
    make.edit(members[1], category=Category.objects.get(code="C2"))
    return members


def pay(run, member):
    award = run.awards.get(member=member, status="held")
    return record_payment(award=award, note="", actor=None).amount


def differences():
    return [each["texts"]["en"] for each in examine().found]


def with_a_tripled_price(run):
    (week,) = run.frozen_weeks
    Run.objects.update(frozen_weeks=[week | {"prices": week["prices"] | {"all": "2700.00"}}])
    return Run.objects.get()


def test_honest_prices_pass_through_an_appeal_a_new_code_and_a_new_week(season, guests):
    run = make.published(season, "resort")
    make.account(guests[2])
    uphold(season, guests[2], "category", "C3")
    category = Category.objects.get(code="C3")
    (later,) = inventory.residence(season, [2], "Ifrane", price=800, C3=500)
    category.code = "=3"
    save_record(item=category, actor=None)
    book(week=later, member=guests[2], actor=None)
    give_up_award(award=run.awards.get(member=guests[0]), actor=None)
    assert [pay(run, member) for member in guests[1:]] == [600, 500]
    assert faults_of(run) == differences() == []


def test_a_holders_price_tripled_and_then_paid(season, guests):
    run = make.published(season, "resort")
    Award.objects.update(price=F("price") * 3)
    assert named(faults_of(run), f"'{WEEK} for 2700.00'", f"should have '{WEEK} for 900.00'")
    pay(run, guests[0])
    Award.objects.update(price=900)
    assert named(faults_of(run), "Each payment", "P000001 has a payment of 2700.00, but 900.00")


def test_a_price_received_and_then_lowered(season, guests):
    pay(run := make.published(season, "resort"), guests[0])
    Payment.objects.update(amount=Decimal(300))
    assert named(faults_of(run), "'P000001 300.00 paid'", "should have 'P000001 900.00 paid'")


def test_the_published_price_tripled_everywhere(season, guests):
    run = with_a_tripled_price(make.published(season, "resort"))
    Award.objects.update(price=2700)
    assert named(faults_of(run), "prices.json is not that of seal 3")
    assert named(differences(), "Seal 3 of 2021", "The prices are not those that were sealed.")


def test_a_drafts_price_tripled_stops_its_publication(season, guests):
    run = with_a_tripled_price(make_run(season=season, service="resort", actor=None))
    with pytest.raises(Refusal, match="The records have differences"):
        publish_run(run=run, actor=None)
    assert not Award.objects.exists()


@pytest.mark.parametrize("by_undoing", [False, True])
def test_a_category_with_a_price_of_its_own_stays(season, by_undoing):
    make.imported("categories", "code,name\nC5,Guests\n")
    inventory.residence(season, [1], price=900, C5=600)
    with pytest.raises(Refusal, match="“C5” has a price of its own.*Agadir · Studio · 2021-07-03"):
        if by_undoing:
            undo_import(actor=None)
        else:
            delete_record(item=Category.objects.get(code="C5"), actor=None)
    assert differences() == []
