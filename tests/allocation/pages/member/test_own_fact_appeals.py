"""A member contests one of the register's own facts like any other."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from allocation.actions.appeals import decline_appeal, send_appeal, uphold_appeal
from allocation.actions.register.forgetting import erase_former_members, set_retention
from allocation.audit.records.checking import examine
from allocation.models import Appeal, Decision
from members.actions.own_facts import delete_fact
from members.base.refusal import Refusal
from members.models import Member, OwnFact, TrailEntry
from tests import factories as make
from tests.allocation.criteria.made import WAITED, own_fact, season_by_income
from tests.pages import form_of, text

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
ADDRESS = "/me/2021/appeal/fact_income/"


@pytest.fixture(autouse=True)
def records_agree(db):
    yield
    assert [each["texts"]["en"] for each in examine().found] == []


@pytest.fixture
def last(db):
    """M4, who is second in line with an income of 9,500."""
    season, members = season_by_income(1000, 2000, 6000, 9500)
    make.published(season)
    make.account(members[3])
    return members[3]


def contest(member, value="100"):
    season = member.requests.get().season
    claim = {"fact": "fact_income", "value": value, "message": ""}
    return send_appeal(season=season, member=member, actor=member.user, **claim)


def test_an_upheld_appeal_corrects_the_fact_and_the_place(visit, clerk, last):
    own_fact("unused", "yes_no", "Not in the criteria")
    client = visit(last.user)
    choices = text(client.get("/me/2021/appeal/"))
    assert "Monthly income 9 500" in choices and "Not in the criteria" not in choices
    proof = SimpleUploadedFile("slip.pdf", b"%PDF-1.4 a pay slip")
    client.post(ADDRESS, {"value": "٤٠٠٠", "proof": proof})
    appeal = Appeal.objects.get()
    assert (appeal.claimed_value, appeal.proofs.count()) == ("4000", 1)
    desk = visit(clerk)
    queue = text(desk.get("/admin/allocation/appeal/?fact__exact=fact_income"))
    assert "Monthly income 9 500 4 000" in queue
    address = f"/admin/allocation/appeal/{appeal.pk}/"
    assert "Monthly income" in text(desk.get(address))
    desk.post(address, {"verdict": "uphold"})
    appeal.refresh_from_db()
    assert (appeal.place_before, appeal.place_after) == (2, 1)
    assert Member.objects.get(pk=last.pk).facts == {"income": 4000}
    assert "Monthly income" in text(client.get("/me/appeals/"))


def test_an_old_file_does_not_undo_the_correction(last):
    old = make.exported("members")
    uphold_appeal(appeal=contest(last), actor=None)
    plan = make.imported("members", old)
    assert Member.objects.get(pk=last.pk).facts == {"income": 100}
    assert any("corrected this in 2021. That stays." in str(note) for note in plan.warnings)


def test_a_newer_value_in_the_register_is_not_overwritten(last):
    appeal = contest(last)
    make.edit(last, facts={"income": 12000})
    uphold_appeal(appeal=appeal, actor=None)
    assert (appeal.place_after, Member.objects.get(pk=last.pk).facts) == (1, {"income": 12000})


@pytest.mark.parametrize("value", ["-1", "much", "", "9500"])
def test_an_impossible_or_unchanged_value_is_refused(last, value):
    with pytest.raises(Refusal):
        contest(last, value)


def test_a_fact_that_was_removed_can_still_be_contested(visit, last):
    appeal = contest(last)
    with pytest.raises(Refusal, match="await an answer: 1"):
        delete_fact(fact=OwnFact.objects.get(), actor=None)
    decline_appeal(appeal=appeal, answer="No proof", actor=None)
    delete_fact(fact=OwnFact.objects.get(), actor=None)
    visit(last.user).post(ADDRESS, {"value": "100"})
    uphold_appeal(appeal=(appeal := Appeal.objects.get(status="open")), actor=None)
    assert (appeal.place_after, Member.objects.get(pk=last.pk).facts) == (1, {})


def test_a_no_is_entered_from_paper_before_publication(visit, clerk):
    own_fact("housed", "yes_no", "Housed", default=True)
    term = {"name": "Not housed", "fixed": 5, "when": {"fact": "housed", "is": False}}
    season = make.open_season(criteria={"levels": [[WAITED, term]]})
    make.member("M1")
    address = f"/admin/allocation/appeal/add/?member=M1&season={season.year}&fact=fact_housed"
    desk = visit(clerk)
    desk.post(address, form_of(desk.get(address)) | {"value": "false"})
    uphold_appeal(appeal=Appeal.objects.get(recorded_value="true"), actor=clerk)
    assert Member.objects.get().facts == {"housed": False}


def test_an_erasure_leaves_only_what_a_run_used(last, monkeypatch):
    own_fact("rent", name="Rent")
    make.edit(last, facts={"income": 9500, "rent": 777123})
    decline_appeal(appeal=contest(last, "555321"), answer="No proof", actor=None)
    make.edit(last, active=False)
    set_retention(years=1, actor=None)
    later = timezone.now() + timedelta(days=400)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert [former.number for former in erase_former_members(actor=None)] == ["M4"]
    assert Member.objects.get(pk=last.pk).facts == {}
    trail = " ".join(
        TrailEntry.objects.filter(member_number="M4").values_list("payload", flat=True)
    )
    assert "777123" not in trail and "555321" not in trail and '"income"' not in trail
    assert Appeal.objects.get().claimed_value == "[…]"
    assert Decision.objects.get(member=last).facts == {"income": 9500}
