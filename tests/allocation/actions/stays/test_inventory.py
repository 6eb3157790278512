"""The grid, names and last year's offer, as a clerk uses them."""

from datetime import date

import pytest

from allocation.actions.pins import add_stay_pin
from allocation.models import Centre, Notice, Week, Wish
from allocation.results.stays.inventory import offer_of
from members.models import Category
from tests import factories as make
from tests.allocation.actions.stays import inventory
from tests.pages import form_of, text

STAYS = "/admin/allocation/residence/"


@pytest.fixture
def season(db):
    return make.season()


@pytest.fixture
def client(visit, clerk):
    return visit(clerk)


def grid():
    return f"{STAYS}2021/centre/{Centre.objects.get(name='Agadir').pk}/"


def send(client, address, page=None, **typed):
    return client.post(address, form_of(page or client.get(address)) | typed)


def units():
    return list(Week.objects.order_by("residence", "arrival").values_list("units", flat=True))


def test_a_centre_is_filled_in_one_form_and_adjusted_in_its_grid(client, season):
    studio = {"new_type_0": "Studio", "new_beds_0": 4, "new_units_0": 5, "new_price_0": 900}
    chalet = {"new_type_1": "Chalet", "new_beds_1": 6, "new_units_1": 2}
    weeks = {"centre": "Agadir", "first": "2021-07-03", "count": 2}
    assert send(client, f"{STAYS}2021/add/", **weeks, **studio, **chalet).url == grid()
    category = Category.objects.get(code="C2").pk
    typed = {"units_1_0": 3, "units_0_1": "", f"price_{category}_0": 500, "first": "2021-07-17"}
    assert send(client, grid(), **typed).status_code == 302
    found = {(k.type, k.arrival.day): t[2:] for k, t in offer_of(season).items()}
    prices = {"all": "900.00", str(category): "500.00"}
    assert found == {
        ("Studio", 3): (5, prices),
        ("Studio", 10): (3, prices),
        ("Studio", 17): (3, prices),
        ("Chalet", 10): (2, {}),
        ("Chalet", 17): (2, {}),
    }
    assert "overlaps" in text(send(client, grid(), first="2021-07-20"))


def test_a_stale_grid_undoes_nothing(client, season):
    inventory.residence(season, [1, 1], price=900)
    stale = client.get(grid())
    send(client, grid(), units_0_0=7)
    send(client, grid(), stale, units_1_0=4)
    assert units() == [7, 4]
    assert "someone changed this" in text(send(client, grid(), stale, units_0_0=2))
    stale = client.get(grid())
    send(client, grid(), beds_0=6)
    assert "someone changed this" in text(send(client, grid(), stale, first="2021-07-17"))
    assert (units(), season.residences.get().beds) == ([7, 4], 6)


def test_prices_that_differ_by_week_survive_the_grid(client, season):
    first, _second = inventory.residence(season, [1, 1], price=900)
    Week.objects.filter(pk=first.pk).update(prices={"all": "700.00"})
    send(client, grid(), units_0_0=2)
    assert [week.prices["all"] for week in Week.objects.all()] == ["700.00", "900.00"]


def test_removing_a_ticked_week_asks_first_and_tells_the_members(client, season):
    one, two = inventory.residence(season, [1, 1])
    members = inventory.guests(season, [[one], [two]], [[one, two]], [[two]], email="m@example.org")
    asked = send(client, grid(), units_0_0="")
    assert "that you are removing: 2." in text(asked)
    assert units() == [1, 1]
    assert send(client, grid(), asked).status_code == 302
    assert list(Wish.objects.values_list("position", "arrivals")) == [(1, "2021-07-10")] * 3
    assert {notice.member for notice in Notice.objects.filter(kind="wish")} == set(members[:2])
    add_stay_pin(week=two, member=members[0], reason="Board", actor=None)
    assert "Remove pins first" in text(send(client, grid(), units_0_0=""))


def test_last_years_offer_is_copied_once_on_the_same_weekdays(client, season):
    inventory.residence(season, [3], price=900)
    later = make.season(2022)
    client.post(f"{STAYS}2022/copy/")
    assert offer_of(later) == {("Agadir", "Studio", date(2022, 7, 2)): (4, 7, 3, {"all": "900.00"})}
    assert "already has centres" in text(client.post(f"{STAYS}2022/copy/"))


def test_two_centres_cannot_share_a_name(client, season):
    inventory.residence(season, [1])
    inventory.residence(season, [1], centre="Ifrane")
    assert "already a name of" in text(send(client, f"{grid()}names/", name_fr="IFRANE"))
    send(client, f"{grid()}names/", name_ar="أكادير")
    assert Centre.objects.get(name="Agadir").name_ar == "أكادير"
