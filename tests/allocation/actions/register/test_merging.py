"""One person, two numbers."""

import pytest

from allocation.actions.awards import give_up_award
from allocation.actions.merging import MOVED, merge_members
from allocation.actions.money.batches import make_batch
from allocation.actions.publishing import retract_run
from allocation.actions.runs import make_run
from allocation.audit.bundle import data_files, fingerprint_of
from allocation.models import Award, Call, Story
from allocation.results.money.balances import balances
from allocation.results.standing import standings_of
from members.accounts.numbers import find_member
from members.base.refusal import Refusal
from members.models import Benefit, ContactChange, Member, OwnRecord, TrailEntry
from members.models.access import BankDocument
from members.models.register import matching
from members.register.duplicates import likely_duplicates
from members.trail.numbering import entries_about
from tests import factories as make
from tests.allocation.actions.money.accounts import rib

pytestmark = [pytest.mark.usefixtures("records_agree"), pytest.mark.slow]


@pytest.fixture
def year(db):
    """Two subsidies and five applicants, best first."""
    season = make.season(amount=100)
    return season, make.applicants(season, 5)


def merge(keep, drop):
    make.command("merge_members", keep.member_number, drop.member_number)


def test_no_table_with_a_key_to_a_member_is_forgotten():
    fields = Member._meta.get_fields(include_hidden=True)
    pointing = [f.related_model for f in fields if f.auto_created and not f.concrete]
    handled = [*MOVED, Award, BankDocument, Benefit, Call, ContactChange, Member, Story]
    assert sorted(pointing, key=str) == sorted(handled, key=str)


def test_the_history_the_sign_in_and_the_old_number_follow(files):
    old, new = make.member("OLD", email="a@example.org"), make.member("NEW")
    user = make.account(old)
    files.load("benefits", "member_number,year\nOLD,2018\nOLD,2019\nNEW,2019")
    merge(new, old)
    files.load("benefits", "member_number,year\nOLD,2020")
    assert [tuple(row.values())[:2] for row in files.rows("benefits")] == [
        ("NEW", year) for year in (2018, 2019, 2020)
    ]
    found = find_member("old")
    assert (found, found.user, found.email) == (new, user, "a@example.org")
    assert list(Member.objects.filter(matching("old"))) == [new]
    assert TrailEntry.objects.filter(entries_about("NEW"), member_number="OLD", key="2018").exists()
    with pytest.raises(Refusal, match="former number"):
        make.edit(make.member("THIRD"), member_number="OLD")
    make.edit(new, member_number="OLD")
    assert find_member("NEW").member_number == "OLD"


@pytest.mark.parametrize("keep, drop", [(0, 1), (1, 0)])
def test_of_two_paid_awards_one_passes_on_and_its_money_is_owed(year, keep, drop):
    season, people = year
    for index, person in enumerate(people):
        make.edit(person, rib=rib(index + 1))
    run = make.published(season)
    make_batch(season=season, actor=None)
    merge(kept := people[keep], people[drop])
    assert make.holders(season) == {1: kept.member_number, 2: "C1-003"}
    owed = [balance.to_return for balance in balances(member=kept)]
    assert owed == [season.amount]
    assert [p.member for p in make_batch(season=season, actor=None).payments.all()] == [people[2]]
    assert fingerprint_of(data_files(run)) == run.fingerprint
    assert standings_of(kept)[0].state == "selected"
    assert make.exported("results", 2021).count(b"\n") == 6
    answer = f"member_number,status\n{people[drop].member_number},returned"
    assert not make.imported("transfers", answer, 2021).changed
    retract_run(run=run, reason="Again", actor=None)
    make.published(season)
    assert kept.member_number in make.holders(season).values()


def test_a_holder_leaves_the_line_and_of_two_places_the_better_stays(year):
    season, people = year
    run = make.published(season)
    merge(people[4], people[2])
    line = run.places.order_by("place").values_list("place", "decision__member")
    assert list(line.all()) == [(1, people[4].pk), (2, people[3].pk)]
    merge(people[4], people[0])
    assert list(line.all()) == [(1, people[3].pk)]
    assert make.holders(season) == {1: "C1-005", 2: "C1-002"}


def test_whoever_gave_up_gets_no_second_turn(year):
    season, people = year
    run = make.published(season)
    give_up_award(award=people[0].awards.get(), actor=None)
    merge(people[3], people[0])
    assert [place.decision.member for place in run.places.all()] == [people[4]]


def test_before_publication_the_earlier_request_stands_unless_staff_must_choose(year):
    season, people = year
    first = people[0].requests.get().submitted_at
    merge(people[1], people[0])
    assert people[1].requests.get().submitted_at == first
    make.request(season, guest := make.member("G"), service="resort")
    with pytest.raises(Refusal, match="Mark one as withdrawn"):
        merge_members(keep=people[1], drop=guest, actor=None)


def test_a_clerk_cannot_revoke_by_merging_nor_merge_their_own_record(year, clerk):
    season, people = year
    make.published(season)
    with pytest.raises(Refusal, match="a director must"):
        merge_members(keep=people[0], drop=people[1], actor=clerk)
    OwnRecord.objects.create(user=clerk, member=people[4])
    with pytest.raises(Refusal, match="your own"):
        merge_members(keep=people[3], drop=people[4], actor=clerk)


def test_twins_are_shown_before_publication_until_staff_decide(year, director, visit):
    season, people = year
    twin, client = make.member("T", name="C1-001 MEMBER"), visit(director)
    run = make_run(season=season, actor=None)
    assert "register twice: 1." in client.get(f"/admin/allocation/run/{run.pk}/publish/").text
    url = f"/admin/files/merge/?one={people[0].pk}&other={twin.pk}"
    assert "C1-001 MEMBER" in client.get("/admin/files/twins/").text
    client.post(url, {"keep": "both"})
    assert likely_duplicates() == []
    client.post(url, {"keep": "1"})
    assert twin.requests.exists() and find_member("C1-001") == twin
