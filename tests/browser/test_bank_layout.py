from playwright.sync_api import expect

from allocation.files.bank_layout import Layout
from tests import factories as make
from tests.allocation.actions.money.accounts import rib


def test_the_sample_follows_each_edit(new_page):
    page = new_page(make.staff("accountant"), language="fr")
    page.goto("/admin/allocation/batch/columns/")
    sample = page.locator("#sample")
    expect(sample).to_contain_text("Hélène El Aïssaoui")
    expect(page.locator("#id_payer_rib")).to_be_hidden()
    page.check("#id_latin_names")
    page.check("#id_fixed_width")
    expect(sample).to_contain_text("Indiquez son RIB")
    page.fill("#id_payer_name", "Fondation")
    page.fill("#id_payer_rib", rib(9))
    page.fill("#id_transfer-2-width", "9")
    expect(sample).to_contain_text("HELENE EL000000300000")
    page.select_option("#id_transfer-5-name", "position")
    expect(page.locator("#id_transfer-6-name")).to_be_visible()
    page.fill("#id_transfer-5-width", "3")
    expect(sample).to_contain_text("002")
    page.click("#confirm")
    page.wait_for_url("**/batch/")
    assert Layout.current().transfer[-1] == ("position", 3, "")
