"""A member with no e-mail and no password, served through the console alone."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests import factories as make
from tests.allocation.actions.stays.inventory import residence
from tests.browser.accessibility import assert_accessible
from tests.browser.test_season import next_step

pytestmark = pytest.mark.browser


def test_from_a_paper_request_to_a_paid_voucher(new_page, worker, director):
    season = make.season(subsidies=0, offer_days=5)
    residence(season, [1, 1], price=900, first=timezone.localdate() + timedelta(days=60))
    member = make.member("1", phone="+212612345678")
    office = new_page(director, width=1366)

    office.goto("/admin/allocation/request/?season=2021")
    office.get_by_role("link", name="Add a request").click()
    office.fill("#id_member", "1")
    office.select_option("#id_service", "resort")
    office.fill("#id_submitted_at", "2021-05-02T10:00")
    office.fill("#id_party", "3")
    office.select_option("#id_language", "ar")
    office.select_option("#id_residence_1", label="Agadir · Studio")
    office.locator("[name=weeks_1]").last.check()
    assert_accessible(office)
    office.click("#another")
    expect(office.get_by_role("status")).to_contain_text("Saved")
    expect(office.locator("#id_member")).to_have_value("")

    next_step(office, "Allocate the stays")
    expect(office.locator("#status")).to_have_text("Draft")
    next_step(office, "Read the stays, then publish them")
    office.click("#confirm")
    expect(office.locator("#status")).to_have_text("Published")

    next_step(office, "Call the members who could not be told")
    expect(office.locator(".script")).to_contain_text("Price: 900 MAD")
    assert_accessible(office)
    office.get_by_role("button", name="Accepts", exact=True).click()
    expect(office.locator(".script")).to_have_count(0)

    office.goto("/admin/allocation/holding/?season=2021")
    office.get_by_role("link", name="Price received").click()
    office.click("#confirm")
    assert member.payments.get().amount == 900

    office.goto(f"/admin/members/member/{member.pk}/")
    office.get_by_role("link", name="Print the letter").click()
    expect(office.locator(".sheet[lang=ar][dir=rtl] h1")).to_have_text("قسيمة الإقامة")
    assert_accessible(office)
