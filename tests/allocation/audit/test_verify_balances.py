"""verify.py works each balance out again from the events."""

from decimal import Decimal

import pytest

from allocation.actions.appeals import send_appeal, uphold_appeal
from allocation.actions.awards import give_up_award
from allocation.actions.money import payments
from allocation.actions.money.batches import make_batch
from allocation.actions.offers import accept_award
from allocation.actions.publishing import retract_run
from allocation.actions.seasons import save_season
from allocation.audit import verify
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays import inventory
from tests.allocation.audit.proof import failures, faults_of, unpacked
from tests.allocation.criteria.made import season_by_income

pytestmark = [pytest.mark.django_db, pytest.mark.slow]


def balances_in(run):
    assert faults_of(run) == []
    with unpacked(run) as folder:
        return verify.lines(folder / "balances.csv")[1:]


@pytest.fixture
def paid_run():
    """Two offers of 3,000. The first is accepted and paid, and the second only accepted."""
    season = make.season(amount=3000, offer_days=5)
    first, _second = make.applicants(season, 2)
    make.edit(first, rib=rib(1))
    run = make.published(season)
    for award in run.awards.all():
        accept_award(award=award, actor=None)
    make_batch(season=season, actor=None)
    return run


def test_a_balance_that_was_altered_is_named(paid_run):
    with unpacked(paid_run) as folder:
        path = folder / "balances.csv"
        path.write_text(path.read_text().replace("3000.00,0.00,0.00\n", "3000.00,0.00,500.00\n"))
        assert failures(verify.checks(folder, "")) == [
            "Manifest: balances.csv",
            "Each balance: balances.csv, P000001: remaining is 500.00, but should be 0.00",
        ]


def test_a_raised_amount_leaves_a_top_up_and_an_offer_to_accept_again(paid_run):
    season = paid_run.season
    retract_run(run=paid_run, reason="Too little", actor=None)
    season.amount = Decimal(3500)
    save_season(season=season, shares={"C1": Decimal(100)}, actor=None)
    run = make.published(season)
    assert balances_in(run) == [
        "P000001,3500.00,3000.00,0.00,500.00",
        "P000002,0.00,0.00,0.00,0.00",
    ]
    make_batch(season=season, actor=None)
    assert balances_in(run)[0] == "P000001,3500.00,3500.00,0.00,0.00"


def test_a_refund_and_a_write_off(paid_run):
    award = paid_run.awards.get(subsidy_number=1)
    give_up_award(award=award, settlement="owed", actor=None)
    payment = award.member.payments.get()
    payments.record_refund(payment=payment, amount=Decimal(1000), before=Decimal(0), actor=None)
    assert balances_in(paid_run)[0] == "P000001,0.00,2000.00,0.00,-2000.00"
    payments.write_off(payment=payment, amount=Decimal(2000), reason="Hardship", actor=None)
    assert balances_in(paid_run)[0] == "P000001,0.00,2000.00,2000.00,0.00"


def test_a_stay_accepted_before_a_retraction_is_still_due():
    season = make.season(offer_days=5)
    inventory.guests(season, [inventory.residence(season, [1], price=900)])
    first = make.published(season, "resort")
    accept_award(award=first.awards.get(), actor=None)
    retract_run(run=first, reason="Again", actor=None)
    assert balances_in(make.published(season, "resort")) == ["P000001,900.00,0.00,0.00,900.00"]


@pytest.mark.parametrize(
    ("children", "balance"),
    [(None, ["P000002,2600.00,0.00,0.00,2600.00"]), ("7", [])],
    ids=["the same amount", "an amount that an appeal raised"],
)
def test_an_earlier_acceptance_follows_a_member_who_moves_up_only_at_the_same_amount(
    children, balance
):
    season, (first, second) = season_by_income(100, 9000, subsidies=2, offer_days=5)
    retracted = make.published(season)
    accept_award(award=retracted.awards.get(member=second), actor=None)
    retract_run(run=retracted, reason="Too many", actor=None)
    season.subsidies = 1
    save_season(season=season, shares={"C1": Decimal(100)}, actor=None)
    run = make.published(season)
    if children:
        claim = {"fact": "children", "value": children, "message": ""}
        sent = send_appeal(season=season, member=second, actor=make.account(second), **claim)
        uphold_appeal(appeal=sent, actor=None)
    give_up_award(award=run.awards.get(member=first), actor=None)
    assert (run.awards.get(member=second).accepted_at is None) == bool(children)
    assert [line for line in balances_in(run) if not line.endswith(",0.00")] == balance
