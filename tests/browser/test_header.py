import pytest
from playwright.sync_api import expect

from tests import factories as make

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("language", ["ar", "fr"])
def test_the_header_is_one_row_and_its_menu_needs_no_script(new_page, language):
    phone = new_page(make.account(make.member("1")), language, 360, java_script_enabled=False)
    phone.goto("/me/")
    assert phone.locator(".site-header").bounding_box()["height"] < 60
    expect(phone.locator("#my-appeals")).to_be_hidden()
    phone.click("#open-menu")
    phone.click("#my-appeals")
    assert phone.url.endswith("/me/appeals/")
    phone.set_viewport_size({"width": 1000, "height": 800})
    expect(phone.locator("#open-menu")).to_be_hidden()
    expect(phone.locator(".site-nav a").first).to_be_visible()
