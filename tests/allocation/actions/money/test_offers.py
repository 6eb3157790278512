from datetime import timedelta
from unittest.mock import patch

import pytest
from django.utils import timezone

from allocation.actions.money.batches import make_batch
from allocation.actions.money.payments import record_payment
from allocation.actions.offers import accept_award, follow_up_offers
from allocation.actions.publishing import retract_run
from allocation.actions.stays.booking import keep_waiting
from allocation.mail.sending import send_pending
from allocation.models import Notice
from members.base.refusal import Refusal
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.pages import heading, part, text


@pytest.fixture
def season(db):
    """The first member has an e-mail address, and the others only a phone."""
    season = make.season(subsidies=2, amount=3000, offer_days=5)
    for index, member in enumerate(make.applicants(season, 3, phone="+212612345678"), 1):
        make.edit(member, rib=rib(index), email="m@example.org" * (index == 1), language="en")
    return season


def days_on(days):
    return patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=days))


def work_twice():
    for _round in range(2):
        send_pending()
        follow_up_offers()


def test_only_an_offer_that_reached_its_member_lapses(season, run, mailoutbox, visit):
    work_twice()
    assert "Please accept within 5 days" in mailoutbox[0].body
    with days_on(4):
        work_twice()
    assert Notice.objects.filter(kind="reminder").count() == 1
    assert "You can accept until" in mailoutbox[1].body
    award = run.awards.get(subsidy_number=1)
    with days_on(6):
        with pytest.raises(Refusal, match="time to accept this offer is over"):
            accept_award(award=award, actor=None)
        work_twice()
    assert make.holders(season) == {1: "C1-003", 2: "C1-002"}
    assert heading(visit(make.account(award.member)).get("/me/2021/")) == "Your offer has lapsed"


def test_opening_the_result_starts_the_days_and_one_tap_answers(season, run, visit):
    first, second = (visit(make.account(a.member)) for a in run.awards.order_by("pk"))
    assert "You can accept until" in part(first.get("/me/"), "money")
    assert make_batch(season=season, actor=None) is None
    for _tap in range(2):
        first.post("/me/2021/accept/")
        second.post("/me/2021/give-up/")
    with days_on(9):
        follow_up_offers()
    assert make.holders(season) == {1: "C1-001", 2: "C1-003"}
    assert make_batch(season=season, actor=None).count == 1


def test_staff_call_those_not_reached_and_take_answers_at_the_desk(season, run, visit, clerk):
    work_twice()
    client, award = visit(clerk), run.awards.get(subsidy_number=2)
    listed = text(client.get("/admin/allocation/offer/?season=2021&reached=no"))
    assert "C1-002" in listed and "06 12 34 56 78" in listed and "C1-001" not in listed
    for answer in ("reached", "accepted"):
        client.post(f"/admin/allocation/offer/{award.pk}/answer/", {"answer": answer})
    award.refresh_from_db()
    assert award.answer_by - award.reached_at == timedelta(days=5) and award.accepted_at


def test_an_offer_on_hold_does_not_lapse(season, run):
    work_twice()
    make.edit("C1-001", active=False)
    with days_on(9):
        follow_up_offers()
    assert make.holders(season)[1] == "C1-001"


def test_nobody_is_asked_to_accept_the_same_thing_twice(season, run):
    accept_award(award=run.awards.get(subsidy_number=1), actor=None)
    retract_run(run=run, reason="Again", actor=None)
    awards = make.published(season).awards.order_by("subsidy_number")
    assert [bool(award.accepted_at) for award in awards] == [True, False]


def test_a_lapsed_stay_passes_on_but_moves_nobody_who_has_paid(season):
    a, b = residence(season, [1, 1], price=900)
    _first, second, _third = guests(season, [[a]], [[a], [b]], [[a]], category="C2")
    make.edit("C2-001", email="m@example.org")
    make.published(season, "resort")
    keep_waiting(award=second.awards.get(), wanted=True, actor=None)
    assert record_payment(award=second.awards.get(), note="", actor=None).amount == 900
    work_twice()
    with days_on(6):
        follow_up_offers()
    assert housed(season) == {"C2-002": b, "C2-003": a}


def test_a_stay_that_was_paid_changes_its_price_only_by_a_written_decision(season):
    (week,) = residence(season, [2], price=900)
    first, _second = guests(season, [[week]], [[week]], category="C2")
    run = make.published(season, "resort")
    record_payment(award=first.awards.get(), note="", actor=None)
    retract_run(run=run, reason="Again", actor=None)
    run = make.published(season, "resort")
    retract_run(run=run, reason="A wrong price", actor=None)
    residence(season, [2], price=700)
    with pytest.raises(Refusal, match="decide in writing") as refused:
        make.published(season, "resort")
    assert "C2-001" in str(refused.value) and "C2-002" not in str(refused.value)
