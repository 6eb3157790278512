import re
from datetime import timedelta
from html import unescape

import pytest
from django.utils import timezone
from django.utils.formats import date_format

from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.pages import heading, part, text


@pytest.fixture
def season(db):
    return make.open_season()


def test_applying_for_a_stay_leads_to_wishes_only_where_there_are_residences(season, as_member):
    home = f"/me/{season.year}/"
    assert as_member(make.member("1")).post(f"{home}apply/", {"service": "resort"}).url == home
    residence(season, [1])
    client = as_member(make.member("2"))
    assert client.post(f"{home}apply/", {"service": "resort"}).url == f"{home}wishes/"
    assert heading(client.get(home)) == "Your request has no wish yet"


def test_a_member_sees_what_fits_at_their_own_price_and_nobody_elses_data(season, as_member):
    weeks = residence(season, [1, 1, 1, 0], price=900)
    residence(season, [1], type="Hut", beds=2)
    a, b, *_rest = weeks
    guests(season, *[[[a, b]]] * 5, *[[[a]]] * 2, [[weeks[2]]], name="Secret")
    (member,) = guests(season, [], category="C2")
    a.residence.weeks.update(prices={"all": "900.00", str(member.category_id): "450.00"})
    client, here = as_member(member), f"/me/{season.year}/wishes/"
    offered = text(client.post(here, {"party": "٣"}, follow=True))
    assert "Studio Beds: 4 450 MAD" in offered
    assert "Hut" not in offered
    shown = text(client.get(here, {"residence": a.residence_id}))
    crowds = re.findall(r"450 MAD (.*?requests)", shown)
    assert crowds == ["About 7 requests", "About 5 requests", "Few requests"]
    assert not re.search("Secret|C1-0|900", offered + shown)


@pytest.mark.parametrize("by_staff", [False, True])
def test_adding_reordering_and_removing(season, as_member, visit, clerk, by_staff):
    a, b = residence(season, [1, 1])
    other, member = guests(season, [[a], [b]], [])
    sent, client, here = member.requests.get(), as_member(member), f"/me/{season.year}/wishes/"
    if by_staff:
        client, here = visit(clerk), f"/admin/allocation/request/{sent.pk}/wishes/"

    def press(name):
        value = re.search(f'name="{name}" value="(.*?)"', client.get(here).content.decode())[1]
        for _tap in range(2):
            client.post(here, {name: unescape(value)})
        return [wish.dates for wish in sent.wishes.all()]

    ticking = f"{here}?residence={a.residence_id}"
    for junk in ([], ["soon"]):
        assert "Tick at least one week." in text(client.post(ticking, {"week": junk}))
    for week in (a, a, b):
        client.post(ticking, {"week": week.arrival})
    assert press("prefer") == [[b.arrival], [a.arrival]]
    assert press("remove") == [[a.arrival]]
    undo = client.get(here).content.decode().partition('id="removed"')[2]
    action, week = re.search(r'action="(.*?)".*?name="week" value="(.*?)"', undo, re.S).groups()
    client.post(unescape(action), {"week": week})
    assert [wish.dates for wish in sent.wishes.all()] == [[b.arrival], [a.arrival]]
    assert "too few for 5" in text(client.post(here, {"party": 5}))
    assert "Agadir · Studio" in part(as_member(member).get("/me/"), "wishes")
    assert [wish.dates for wish in other.requests.get().wishes.all()] == [[a.arrival], [b.arrival]]


@pytest.mark.parametrize("published", ["subsidy", "resort"])
def test_publishing_one_service_leaves_the_others_requests_editable(db, visit, clerk, published):
    season = make.season()
    guests(season, [residence(season, [1])])
    make.request(season, make.member("S"))
    make.published(season, published)
    client = visit(clerk)
    listed = client.get("/admin/allocation/request/?season=2021").content.decode()
    assert "request/add/" in listed
    for sent in season.requests.all():
        edit, locked = f"/admin/allocation/request/{sent.pk}/edit/", sent.service == published
        assert (edit not in listed, bool(part(client.get(edit), "blockers"))) == (locked, locked)
        assert (f"request/{sent.pk}/wishes/" in listed) == (sent.service == "resort")


def test_the_deadline_is_given_as_the_last_minute_in_time(db, as_member):
    midnight = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    season, client = make.open_season(closes=midnight + timedelta(3)), as_member(make.member("1"))
    last = f"until {date_format((midnight + timedelta(2)).date())}, 23:59."
    for page in ("/me/", f"/me/{season.year}/apply/"):
        assert last in text(client.get(page))
