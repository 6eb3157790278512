"""Choosing a service and three wishes, in Arabic on a phone."""

from datetime import date
from random import Random

import pytest
from playwright.sync_api import expect

from allocation.management.demo.guides import add_guides
from allocation.management.demo.stays import add_stays
from tests import factories as make
from tests.browser.accessibility import assert_accessible

pytestmark = pytest.mark.browser


def test_three_wishes_of_three_weeks_take_15_taps(new_page):
    past = make.season(2021, subsidies=10)
    for number in range(12):
        make.request(past, make.member(f"P{number}", employment_date=date(2019 - number, 1, 1)))
    make.published(past)
    season = make.open_season(amount=3000)
    make.applicants(season, 50, service="resort")
    add_stays(season, Random(1))
    add_guides()
    member = make.member("1")
    account = make.account(member)
    phone = new_page(account, "ar", 360, java_script_enabled=False)
    phone.goto("/me/")
    taps = [
        *("#apply", "[value=resort]", "#send", "#id_party", "#save-party"),
        *(".residences a >> nth=0", *(f".week input >> nth={n}" for n in (2, 3, 4)), "#another"),
        *(".residences a >> nth=2", "#another"),
        *(".residences a >> nth=4", "#save", "#done"),
    ]
    for target in taps:
        phone.click(target)
        if target == "#id_party":
            phone.keyboard.type("4")
    assert len(taps) == 15
    expect(phone.locator("#status")).to_have_attribute("data-state", "received")
    assert [len(wish.dates) for wish in member.requests.get().wishes.all()] == [3, 3, 3]

    scripted = new_page(account, "ar", 360)  # Axe is a script.
    residence = season.residences.first()
    for page in (
        "centres/",
        f"centres/{residence.centre_id}/",
        f"{season.year}/apply/",
        f"{season.year}/wishes/?add",
        f"{season.year}/wishes/?residence={residence.pk}",
    ):
        scripted.goto(f"/me/{page}")
        assert_accessible(scripted)
