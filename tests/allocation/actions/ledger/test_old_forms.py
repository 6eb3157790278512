"""A form left open undoes nobody else's work, and history follows a renamed record."""

from decimal import Decimal

from django.contrib.auth.models import User

from allocation.actions.runs import make_run
from allocation.actions.seasons import save_season
from allocation.audit.late_edits import late_edits
from allocation.results.inputs import shares_of
from members.actions.register import save_record
from members.actions.staff import save_staff
from members.models import Category, Member, TrailEntry
from members.trail.numbering import entries_about
from tests import factories as make
from tests.pages import form_of, text


def test_an_old_season_form_keeps_newer_shares(season, visit, director):
    client, address = visit(director), f"/admin/allocation/season/{season.pk}/edit/"
    old = form_of(client.get(address))
    save_season(season=season, shares={"C1": Decimal(60), "C2": Decimal(40)}, actor=None)
    assert client.post(address, old | {"subsidies": 7}).status_code == 302
    season.refresh_from_db()
    assert (season.subsidies, shares_of(season)["C2"]) == (7, 40)


def test_an_old_staff_form_does_not_restore_a_demoted_director(director, visit):
    client = visit(User.objects.create_superuser("admin"))
    old = form_of(client.get(address := f"/admin/auth/user/{director.pk}/"))
    save_staff(user=director, role="clerk", password="", actor=None)
    assert client.post(address, old | {"first_name": "Amina"}).status_code == 302
    assert director.groups.get().name == "clerk"


def test_two_clerks_on_one_field_see_the_clash(season, visit, clerk):
    member, client = Member.objects.first(), visit(clerk)
    old = form_of(client.get(address := f"/admin/members/member/{member.pk}/edit/"))
    make.edit(member, children=2, marital_status="married")
    page = client.post(address, old | {"children": 3})
    assert "Someone changed this to “2” after you opened the page." in text(page)
    assert Member.objects.first().children == 2
    assert client.post(address, form_of(page)).status_code == 302
    assert Member.objects.values_list("children", "marital_status").first() == (3, "married")


def test_past_seasons_filter_by_a_renamed_category(run, visit, clerk):
    category = Category.objects.get(code="C1")
    category.code = "MAG"
    save_record(item=category, actor=None)
    for name, rows in (("decision", 5), ("award", 2)):
        page = visit(clerk).get(f"/admin/allocation/{name}/?season=2021&category=MAG")
        assert page.context["cl"].result_count == rows


def test_the_trail_follows_a_renumbered_member(season, visit, auditor):
    make.edit("C1-005", children=4)
    make.edit("C1-005", member_number="NEW")
    make.edit("C1-004", member_number="C1-005")
    for address in ("/admin/members/trailentry/?q=NEW", "/audit/trail/?member_number=NEW"):
        assert "children" in text(visit(auditor).get(address)).lower()
    filed = TrailEntry.objects.filter(entries_about("C1-005")).values_list("member_number", "verb")
    assert list(filed) == [("C1-005", "changed"), ("C1-004", "created"), ("C1-004", "created")]
    assert list(late_edits(make_run(season=season, actor=None))) == ["NEW"]
