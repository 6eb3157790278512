"""A desk serves the members of one office, one at a time, and nobody else."""

import re

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction

from allocation.actions import appeals, awards, calls, offers, requests
from allocation.audit.records.accounts import role_differences
from allocation.results.calls import letters_to_send, still_to_tell, to_call
from allocation.results.money.overview import payable
from allocation.wording.news import what_to_tell
from members.actions import bank
from members.actions.staff import name_own_record, save_staff
from members.base.refusal import Refusal
from members.base.rib import marked
from members.models import Desk, Member, TrailEntry
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.pages import form_of, part, text

pytestmark = pytest.mark.scenario


def page_of(member):
    return f"/admin/members/member/{member.pk}/page/"


def found(client, typed):
    page = client.get("/admin/", {"q": typed})
    assert page.status_code == 200
    return [int(pk) for pk in re.findall(r"/member/(\d+)/page/", page.text)]


@pytest.fixture
def season(db):
    return make.season(offer_days=5, amount=3000)


@pytest.fixture
def people(season):
    """Two hold an offer, and the third waits. The second works in another office."""
    members = make.applicants(season, 3, name="Naïma Tazi", office="Rabat")
    make.edit(members[1], office="Fès")
    make.published(season)
    return members


@pytest.fixture
def desk(db):
    return make.desk("Rabat")


def test_a_search_finds_only_the_office_and_is_never_a_list(people, desk, visit):
    client, (first, other, third) = visit(desk), people
    assert found(client, "naima") == [first.pk, third.pk]
    assert found(client, first.member_number) == [first.pk]
    for typed in ("", " ", "a", "a i", "---", "%", "C1-", "00", other.member_number):
        assert found(client, typed) == [], typed
    for number in range(4):
        make.member(f"N{number}", name="Omar Tazi", office="Rabat")
    assert found(client, "tazi") == []
    assert len(found(client, "omar tazi")) == 4


def test_a_desk_follows_its_office_to_another_spelling(desk, visit):
    own, other = (make.member(n, name="Omar Tazi", office="Rabat") for n in "AB")
    make.edit(own, office="RABAT")
    make.edit(other, office="Rabat Agdal")
    assert found(visit(desk), "tazi") == [own.pk]


def test_a_desk_whose_office_was_renamed_is_told_and_so_is_the_administrator(desk, visit):
    member = make.member("A-1", office="RABAT")
    admin, account = visit(User.objects.create_superuser("admin")), f"/admin/auth/user/{desk.pk}/"

    def warned():
        pages = (visit(desk).get("/admin/"), admin.get("/admin/auth/user/"), admin.get(account))
        return ["No member belongs to" in text(page) for page in pages]

    assert warned() == [False, False, False]
    make.edit(member, office="Rabat-Salé")
    assert warned() == [True, True, True]
    admin.post(account, form_of(admin.get(account)) | {"role": "desk:Rabat-Salé"})
    assert warned() == [False, False, False]


def test_the_import_that_would_leave_a_desk_with_no_members_warns_of_it(desk):
    make.member("A-1", office="Rabat")
    make.member("A-2", office="Rabat")

    def warnings(rows):
        plan = make.imported("members", f"member_number,office\n{rows}")
        return [str(each) for each in plan.warnings if "desk" in str(each)]

    assert warnings("A-1,Fès") == []
    (warning,) = warnings("A-2,Rabat-Salé")
    assert "the desk of the office “Rabat” has no members" in warning


@pytest.mark.parametrize("kept_office", ["Rabat", "Fès"])
def test_after_a_merge_the_record_that_is_kept_decides(desk, visit, kept_office):
    keep, drop = make.member("A-1", office=kept_office), make.member("B-2", office="Rabat")
    dropped_page, client = page_of(drop), visit(desk)
    make.command("merge_members", "A-1", "B-2")
    assert Member.objects.get().pk == keep.pk
    assert found(client, "B-2") == ([keep.pk] if kept_office == "Rabat" else [])
    assert client.get(dropped_page).status_code == 404


def test_a_desk_with_no_office_reaches_nobody(db, visit):
    member, client = make.member("A-1"), visit(make.desk(""))
    assert found(client, "A-1") == []
    assert "no office yet" in text(client.get("/admin/"))
    assert client.get(page_of(member)).status_code == 404


def test_the_actions_themselves_keep_a_desk_to_its_office_and_off_its_own_record(
    season, people, desk
):
    now = make.open_season()

    def acts(member):
        award, by = member.awards.get(), {"member": member, "actor": desk}
        return [
            lambda: requests.apply(season=now, service="subsidy", **by),
            lambda: offers.accept_award(award=award, actor=desk),
            lambda: awards.ask_to_give_up(award=award, actor=desk),
            lambda: appeals.send_appeal(season=season, fact="other", value="", message="No", **by),
            lambda: bank.give_account(rib=rib(1), **by),
            lambda: calls.record_told(seen=still_to_tell(member), **by),
        ]

    for act in acts(people[1]):
        with pytest.raises(PermissionDenied):
            act()
    name_own_record(user=desk, member=people[0], actor=None)
    for act in acts(people[0]):
        with pytest.raises(Refusal, match="your own member record"):
            act()
    name_own_record(user=desk, member=None, actor=None)
    for act in acts(people[0]):
        with transaction.atomic():
            act()
            assert TrailEntry.objects.filter(actor="desk").exists()
            transaction.set_rollback(True)


def test_its_give_up_waits_for_a_director(people, desk, visit, clerk, director):
    client, award = visit(desk), people[0].awards.get()
    with pytest.raises(Refusal, match="director must confirm"):
        awards.give_up_award(award=award, actor=desk)
    address = page_of(people[0]) + "2021/give-up/"
    page = client.get(address)
    assert "password" not in part(page, "waits")
    assert "Accepting the offer takes this back" in part(page, "waits")
    offers.accept_award(award=award, actor=desk)
    page = client.get(address)
    assert "A desk cannot take this back" in part(page, "waits")
    client.post(address, form_of(page))
    award.refresh_from_db()
    assert (award.status, bool(award.give_up_asked_at)) == ("held", True)
    with pytest.raises(Refusal, match="This give-up waits"):
        awards.give_up_award(award=award, actor=clerk)
    with pytest.raises(PermissionDenied):
        awards.ask_to_give_up(award=award, asked=False, actor=desk)
    confirmation = visit(director).get(f"/admin/allocation/award/{award.pk}/give-up/")
    assert "desk recorded this request for the member on" in part(confirmation, "asked")
    awards.give_up_award(award=award, actor=director, confirming=True)
    assert people[0].awards.get().status == "given_up"


def test_while_a_give_up_waits_no_page_or_call_promises_the_payment(people, desk, visit):
    member = people[0]
    make.edit(member, rib=rib(1))
    award = member.awards.get()
    offers.accept_award(award=award, actor=desk)
    awards.ask_to_give_up(award=award, actor=desk)
    asked = "You asked to give it up. A director will confirm that."
    waits = "Payment waits until a director has decided."
    page = visit(desk).get(page_of(member))
    assert (part(page, "asked"), part(page, "money")) == (asked, waits)
    assert what_to_tell(member, "2021")[-2:] == [asked, waits]


def test_while_a_give_up_waits_the_offer_is_not_said_to_pass_on(people, desk, visit):
    client, member = visit(desk), people[0]
    assert "next in line" in text(client.get(page_of(member)))
    awards.ask_to_give_up(award=member.awards.get(), actor=desk)
    shown = text(client.get(page_of(member)))
    assert "The offer stays open until a director has decided." in shown
    assert "next in line" not in shown


def test_it_enters_an_account_and_an_appeal_but_decides_neither(people, desk, visit):
    client, member = visit(desk), people[0]
    address = page_of(member) + "bank-account/"
    client.post(address, form_of(client.get(address)) | {"rib": rib(1)})
    member.refresh_from_db()
    assert (member.rib, member.rib_is_from_a_desk) == (rib(1), True)
    with pytest.raises(PermissionDenied):
        bank.confirm_account(member=member, seen=marked(member.rib), actor=make.desk("Rabat", "b"))
    address = page_of(member) + "2021/appeal/other/"
    sent = client.post(address, form_of(client.get(address)) | {"message": "Look again"})
    assert sent.url == page_of(member) + "appeals/"
    with pytest.raises(PermissionDenied):
        appeals.decline_appeal(appeal=member.appeals.get(), answer="No", actor=desk)


@pytest.mark.parametrize("then", ["nothing", "new role", "kept in a merge", "dropped in a merge"])
def test_an_account_that_it_entered_before_publication_waits_for_a_second_person(
    desk, visit, clerk, then
):
    season = make.season(amount=3000)
    member, other = make.applicants(season, 2, office="Rabat")
    bank.give_account(member=member, rib=rib(1), actor=desk)
    bank.give_account(member=other, rib=rib(2), actor=clerk)
    if then == "new role":
        save_staff(user=desk, role="accountant", password="", actor=None)
    elif then == "kept in a merge":
        make.member("TWIN", rib=rib(3))
        make.command("merge_members", member.member_number, "TWIN")
    elif then == "dropped in a merge":
        twin = make.member("TWIN")
        make.command("merge_members", "TWIN", member.member_number)
        member = twin
    make.published(season)
    assert [award.member for award in payable(season)] == [other]
    client, address = visit(clerk), "/admin/allocation/holding/accounts/?season=2021"
    assert "Bank accounts to confirm" in text(client.get("/admin/"))
    assert "Payment waits until staff" in text(client.get(page_of(member) + "2021/"))
    assert "Desk · desk ·" in text(page := client.get(address))
    client.post(address, form_of(page) | {f"member-{member.pk}": marked(rib(1))})
    assert {award.member for award in payable(season)} == {member, other}


def test_telling_clears_the_call_or_the_letter(people, desk, visit):
    client = visit(desk)
    for member, owed in ((people[0], to_call), (people[2], letters_to_send)):
        assert 'id="news-to-tell"' in client.get(page_of(member)).text
        assert owed(None).filter(member=member).exists()
        address = page_of(member) + "news/"
        after = client.post(address, form_of(client.get(address)), follow=True)
        assert 'id="news-to-tell"' not in after.text
        assert not owed(None).filter(member=member).exists()
    assert people[0].awards.get().answer_by is not None
    assert to_call(None).get().member == people[1]


def test_the_days_to_accept_are_named_only_where_telling_starts_them(people, desk, visit):
    client = visit(desk)
    assert part(client.get(page_of(people[0]) + "news/"), "days") is not None
    assert part(client.get(page_of(people[2]) + "news/"), "days") is None


def test_news_that_changed_while_it_was_read_out_is_still_owed(people, desk, visit, clerk):
    client, address = visit(desk), page_of(people[2]) + "news/"
    left_open = form_of(client.get(address))
    awards.give_up_award(award=people[1].awards.get(), actor=clerk)
    assert client.post(address, left_open).status_code == 200
    assert to_call(None).filter(member=people[2]).exists()


def test_the_administrator_sets_the_office_on_the_trail_once_there_is_one(clerk, visit):
    admin, address = visit(User.objects.create_superuser("admin")), f"/admin/auth/user/{clerk.pk}/"
    assert 'value="desk' not in admin.get(address).text
    member = make.member("A-1", office="Rabat: Agdal")

    def choose(role):
        admin.post(address, form_of(admin.get(address)) | {"role": role})
        return visit(clerk).get(page_of(member)).status_code

    assert choose("desk:Rabat: Agdal") == 200
    assert "Rabat: Agdal" in str(TrailEntry.objects.latest("number").changes)
    assert "Desk: Rabat: Agdal" in text(admin.get("/admin/auth/user/"))
    assert list(role_differences()) == []
    with transaction.atomic():
        Desk.objects.update(office="Fès")
        assert len(list(role_differences())) == 1
        transaction.set_rollback(True)
    assert choose("accountant") == 403
    assert not Desk.objects.exists()
    assert list(role_differences()) == []
