"""One family, from the offer on its phone to the tick at the centre."""

import pytest
from playwright.sync_api import expect

from allocation.models import Award
from tests import clock
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_from_an_offer_to_the_arrival(new_page, clerk):
    year = 2041  # The browser keeps real time, and would drop cookies that were set in the past.
    clock.set_to(year, 6, 28)
    season = make.season(year, subsidies=0, offer_days=10)
    (week,) = residence(season, [2], price=900)
    family, _silent = guests(season, [[week]], [[week]], phone="+212612345678")
    make.edit_request(season, family, party=4)
    make.published(season, "resort")

    phone = new_page(make.account(family), width=360)
    phone.goto("/me/")
    expect(phone.locator("#offer")).to_contain_text("30 June")
    expect(phone.locator("#letter")).to_have_text("Decision letter")
    phone.click("#accept")
    expect(phone.locator("#letter")).to_have_text("Voucher")
    phone.click("#letter")
    check = phone.locator("#check").get_attribute("href")

    clock.set_to(year, 7, 3)
    desk = new_page(clerk)
    desk.goto(check)
    expect(desk.locator("#verdict")).to_have_attribute("data-verdict", "holds")
    expect(desk.locator("#verdict")).to_contain_text("Agadir")
    desk.goto(f"/admin/allocation/residence/?season={year}")
    desk.click("text=Arrivals list")
    row = desk.locator("tr", has_text=family.member_number)
    expect(row.locator("td.num")).to_have_text(["4", "7", "900", "900"])
    expect(desk.locator("tr", has_text="C1-002")).to_contain_text("Not accepted yet")
    row.get_by_label("Came", exact=True).check()
    desk.click("text=Save who came")
    expect(row.get_by_label("Came", exact=True)).to_be_checked()
    assert family.awards.get().attendance == Award.Attendance.CAME

    phone.goto("/me/")
    expect(phone.locator("#stay")).to_be_visible()
    expect(phone.locator("#give-up")).to_have_count(0)
