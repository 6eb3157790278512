"""More released names that today's code no longer calls: those about a published season."""

import pytest

from allocation.actions.awards import revoke_award
from allocation.actions.money.batches import make_batch
from allocation.actions.money.payments import mark_batch_paid
from allocation.actions.services import ACTIONS
from allocation.mail.composing import compose
from allocation.models import Notice
from allocation.pages.staff.work.awards import calls
from allocation.results.award_life import give_up_blockers, needs_a_director, paid_blockers
from allocation.results.standing import standings_of
from members.trail.reader import events
from members.trail.types.seasons import SEASON_SEALED
from tests import factories as make
from tests.allocation.actions.money.accounts import rib

pytestmark = pytest.mark.scenario


@pytest.fixture
def award(db):
    season = make.season(subsidies=1, amount=3000)
    first, _second = make.applicants(season, 2, language="en")
    make.edit(first, email="first@example.org", rib=rib(1))
    return make.published(season).awards.get()


def test_what_stops_an_award_from_ending_and_what_is_then_owed(award, clerk):
    assert (paid_blockers(award), give_up_blockers(award, clerk)) == ([], [])
    assert not needs_a_director(award, clerk)
    mark_batch_paid(batch=make_batch(season=award.season, actor=None), actor=None)
    award.refresh_from_db()
    (cause,) = paid_blockers(award)
    assert "paid" in cause
    assert standings_of(award.member)[0].owed == 0
    revoke_award(award=award, reason="A false paper", settlement="owed", actor=None)
    assert standings_of(award.member)[0].owed == 3000
    award.refresh_from_db()
    assert give_up_blockers(award, clerk) == ["This award has already ended."]


def test_a_notice_is_composed_for_its_member(award):
    assert compose(Notice.objects.filter(member=award.member).first()).to == ["first@example.org"]


def test_a_program_can_still_owe_a_notice_or_a_call_by_itself(award):
    from allocation.actions.ledger.awards import call_former_travellers
    from allocation.actions.money.payments import tell_of_marks
    from allocation.actions.notices import drop_calls, notify_holders, owe_calls

    season, owed = award.season, Notice.objects.filter(member=award.member).order_by("pk")
    assert ACTIONS["subsidy"].applicants(award.run).count() == 2
    batch = make_batch(season=season, actor=None)
    before = owed.count()
    notify_holders(awards=season.awards.all(), kind="reminder")
    tell_of_marks(batch.payments.all())
    assert [notice.kind for notice in owed[before:]] == ["reminder", "payment"]
    owe_calls(members=[award.member_id], kind="payment", season=season)
    assert award.member.calls.get().kind == "payment"
    drop_calls(members=[award.member_id], season=season.pk)
    call_former_travellers(award.run, "retraction")
    assert not award.member.calls.exists()


def test_a_run_counts_its_requests(award):
    assert award.run.requests == 2


def test_an_event_has_the_year_of_its_season_or_else_zero(award):
    assert {event.year for event in events(SEASON_SEALED)} == {2021}
    assert {event.year for event in events()} == {0, 2021}


def test_the_calls_and_letters_of_one_season(award, clerk):
    """Of the two applicants, only the second has no e-mail."""
    assert [matter.count for matter in calls(award.season, clerk)] == [1]
