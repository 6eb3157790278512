"""A mailed link, whose code the browser keeps to itself."""

import re

import pytest
from playwright.sync_api import expect

from allocation.mail.sending import send_pending
from tests import factories as make

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("script", [True, False], ids=["script", "no script"])
def test_a_reset_asked_for_in_french_stays_french_and_no_address_holds_the_code(
    new_page, client, mailoutbox, script
):
    make.member("0590305", email="member@example.org", language="ar")
    client.post("/me/send-link/", {"member_number": "590305"}, headers={"Accept-Language": "fr"})
    send_pending()
    link, code = re.search(r"(/me/code/\S+=(\S+))", mailoutbox[0].body).groups()

    page, asked = new_page(language="ar", width=360, java_script_enabled=script), []
    page.on("request", lambda request: asked.append(f"{request.url} {request.headers}"))
    page.goto(link)
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    if script:
        for language in ("en", "fr"):
            page.click(f"button[lang={language}]")
            expect(page.locator("html")).to_have_attribute("lang", language)
        expect(page.locator("#id_code")).to_have_value(code)
    else:
        expect(page.locator("noscript p")).to_be_visible()
        page.fill("#id_code", page.url)
    page.fill("#id_new_password", make.PASSWORD), page.fill("#id_again", make.PASSWORD)
    page.click("#confirm")
    page.wait_for_url("**/me/")
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    assert code not in "".join(asked)
