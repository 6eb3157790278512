"""A director puts someone who gave up by mistake at the head of their line."""

import pytest
from django.core.exceptions import PermissionDenied

from allocation.actions.appeals import send_appeal, uphold_appeal
from allocation.actions.awards import add_subsidies, give_up_award, revoke_award
from allocation.actions.publishing import retract_run
from allocation.actions.putting_back import put_back_in_line
from allocation.mail.sending import send_pending
from members.base.refusal import Refusal
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, housed, residence
from tests.allocation.audit.proof import faults_of
from tests.pages import heading, part, text


@pytest.fixture
def season(db):
    """Two subsidies and five applicants. The second gave theirs up, and the third took it."""
    season = make.season(subsidies=2, amount=3000)
    make.applicants(season, 5, email="m@example.org", language="en")
    give_up_award(award=make.published(season).awards.get(subsidy_number=2), actor=None)
    return season


@pytest.fixture
def mistake(season):
    return season.awards.get(status="given_up")


def line(season):
    places = season.published_run().places.order_by("place")
    return list(places.values_list("decision__member_number", flat=True))


def assert_sound(run):
    assert "The records agree" in make.command("check_records")[0]
    assert faults_of(run) == []


def win_an_appeal(season, number):
    member = season.requests.get(member__member_number=number).member
    claim = {"fact": "employment_date", "value": "1995-01-01", "message": "Look"}
    appeal = send_appeal(season=season, member=member, **claim, actor=make.account(member))
    uphold_appeal(appeal=appeal, actor=None)


def test_they_get_the_next_award_and_nobody_loses_one(season, mistake, visit, director, mailoutbox):
    client, page = visit(director), f"/admin/allocation/award/{mistake.pk}/put-back/"
    assert page in client.get("/admin/allocation/award/?season=2021").content.decode()
    send_pending()
    client.post(page, {"reason": "A slip of the thumb"})
    assert make.holders(season) == {1: "C1-001", 2: "C1-003"}
    assert line(season) == ["C1-002", "C1-004", "C1-005"]
    send_pending()
    assert "You are back at the head of the line" in mailoutbox[-1].body
    own = visit(make.account(mistake.member))
    assert heading(own.get("/me/2021/")) == "You are back at the head of the line"
    audit = client.get(f"/audit/runs/{mistake.run_id}/interventions/")
    assert "C1-002 A slip of the thumb director" in part(audit, "put-back")
    assert "already been put back" in text(client.get(page))
    give_up_award(award=season.awards.get(status="held", subsidy_number=2), actor=None)
    assert heading(own.get("/me/2021/")) == "You are selected: subsidy number 2"
    assert_sound(mistake.run)


def test_a_free_subsidy_is_theirs_at_once(season, mistake, director):
    add_subsidies(season=season, count=3, actor=None)
    assert put_back_in_line(award=mistake, reason="A mistake", actor=director).subsidy_number == 5
    assert_sound(mistake.run)


def test_no_appeal_moves_them_from_the_head(season, mistake):
    put_back_in_line(award=mistake, reason="A mistake", actor=None)
    win_an_appeal(season, "C1-005")
    assert line(season) == ["C1-002", "C1-005", "C1-004"]
    win_an_appeal(season, "C1-002")
    assert line(season) == ["C1-002", "C1-005", "C1-004"]
    assert_sound(mistake.run)


def test_they_compete_again_after_a_retraction(season, mistake):
    put_back_in_line(award=mistake, reason="A mistake", actor=None)
    retract_run(run=mistake.run, reason="Again", actor=None)
    make.published(season)
    assert make.holders(season) == {1: "C1-001", 2: "C1-002"}


def test_it_takes_a_director_a_reason_and_an_award_that_was_given_up(season, mistake, clerk):
    with pytest.raises(PermissionDenied):
        put_back_in_line(award=mistake, reason="A mistake", actor=clerk)
    with pytest.raises(Refusal, match="reason"):
        put_back_in_line(award=mistake, reason=" ", actor=None)
    revoked = season.awards.get(subsidy_number=1)
    revoke_award(award=revoked, reason="Fraud", actor=None)
    with pytest.raises(Refusal, match="not given up"):
        put_back_in_line(award=revoked, reason="A mistake", actor=None)
    make.published(make.season(2022))
    with pytest.raises(Refusal, match="season is over"):
        put_back_in_line(award=mistake, reason="A mistake", actor=None)


def test_a_family_goes_ahead_of_earlier_turns_that_wait(db):
    season = make.season()
    first, second = residence(season, [1, 1])
    guests(season, [[first]], [[first]], [[second], [first]], [[second]])
    run = make.published(season, "resort")
    mistake = run.awards.get(week=second)
    give_up_award(award=mistake, actor=None)
    assert put_back_in_line(award=mistake, reason="A mistake", actor=None) is None
    give_up_award(award=run.awards.get(week=first), actor=None)
    assert housed(season) == {"C1-003": first, "C1-004": second}
    assert_sound(run)
