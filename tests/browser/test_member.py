"""A member's year on a phone, in each language, without JavaScript."""

import pytest
from django.utils import translation
from playwright.sync_api import expect

from allocation.actions.appeals import uphold_appeal
from allocation.actions.awards import give_up_award
from allocation.models import Appeal, Award, Season
from members.actions.access import issue_codes
from tests import factories as make

pytestmark = pytest.mark.browser


def state(page):
    return page.get_attribute("#status", "data-state")


@pytest.mark.parametrize("language", ["ar", "fr", "en"])
def test_from_an_access_code_to_giving_up(new_page, language):
    season, member = make.open_season(subsidies=1), make.member("007")
    make.applicants(season, 2)
    (code,) = issue_codes(members=[member], actor=None)
    page = new_page(language="en", width=360, java_script_enabled=False)
    page.goto("/")
    page.click(f".languages [value={language}]")
    expect(page.locator("html")).to_have_attribute("dir", "rtl" if language == "ar" else "ltr")
    page.click("#enter")
    page.click("#have-code")
    page.fill("#id_code", code)
    for field in ("#id_new_password", "#id_again"):
        page.fill(field, make.PASSWORD)
    page.click("#confirm")

    def apply():
        page.click("#apply")
        page.check("[value=subsidy]")
        warned = page.locator("#new-time").count()
        page.click("#send")
        expect(page.locator("#receipt")).to_be_visible()
        title, receipt = (page.locator(part).bounding_box() for part in ("h1", "#receipt"))
        assert receipt["y"] >= title["y"] + title["height"], "the card must read downwards"
        return warned

    assert apply() == 0
    page.click("#withdraw")
    page.click("#confirm")
    assert (state(page), apply()) == ("withdrawn", 1)

    make.close_now(Season.objects.get())
    make.published(Season.objects.get())
    page.goto("/me/")
    with translation.override(language):
        headline = translation.gettext("You are on the waiting list, in place %(place)s")
    expect(page.locator("h1")).to_have_text(headline % {"place": 2})
    page.click("#why")
    expect(page.locator("[data-part]")).to_have_count(5)

    page.goto("/me/")
    page.click("#appeal")
    page.click("#fact-marital_status")
    page.check("[value=married]")
    page.click("#send")
    uphold_appeal(appeal=Appeal.objects.get(), answer="Corrected", actor=None)
    page.click("#open-menu")
    page.click("#my-appeals")
    expect(page.locator("main")).to_contain_text("Corrected")
    give_up_award(award=Award.objects.get(), actor=None)
    page.goto("/me/")
    assert state(page) == "promoted"

    page.click("#letter")
    page.emulate_media(media="print")
    expect(page.locator(".site-nav")).to_be_hidden()
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1
    page.emulate_media(media="screen")
    page.goto("/me/")
    page.click("#give-up")
    page.click("#confirm")
    # The password came from a code a moment ago, so a director must confirm this.
    asked = Award.objects.get(member=member, status="held", give_up_asked_at__isnull=False)
    give_up_award(award=asked, actor=make.staff("director"))
    page.goto("/me/")
    assert state(page) == "given_up"
