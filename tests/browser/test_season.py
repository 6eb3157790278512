"""From an empty site to a member reading their score, by following the page."""

import pytest
from playwright.sync_api import expect

from members.models import Member
from tests import factories as make
from tests.members.spreadsheets.sheets import SAMPLES

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


def next_step(page, title):
    page.goto("/admin/")
    expect(page.locator("#next-step h2")).to_have_text(title)
    page.locator("#next-step .btn").first.click()


def import_file(page, name, new):
    page.set_input_files("#id_file", SAMPLES / name)
    page.click("#confirm")
    page.wait_for_url("**/upload/*/")
    expect(page.locator("#new")).to_have_text(str(new))
    page.click("#confirm")
    page.click("#go-on")


def test_a_clerk_and_a_director_run_a_whole_season(new_page, worker, clerk, director):
    office, board = new_page(clerk), new_page(director)
    next_step(office, "Set up the categories")
    next_step(office, "Import the members")
    import_file(office, "excel-fr-cp1252.csv", 4)
    expect(office.locator("#for-another")).to_be_visible()

    next_step(board, "Create a season")
    for name, value in {"year": "2021", "subsidies": "1", "amount": "3000"}.items():
        board.fill(f"#id_{name}", value)
    board.fill("#id_opens", "2021-05-01T00:00")
    board.fill("#id_closes", "2021-06-01T00:00")
    board.locator(".share input").first.fill("18")
    expect(board.locator("output")).to_have_text("101 %")
    board.click("#confirm")
    expect(board.get_by_role("alert")).to_contain_text("sum to 101")
    board.locator(".share input").first.fill("17")
    board.click("#confirm")

    next_step(office, "Import the requests")
    import_file(office, "requests-fr-zeros-lost.xlsx", 3)
    member = Member.objects.get(requests__service="subsidy", category__code="C3")
    office.get_by_role("link", name="Pin a member").click()
    office.fill("#searchbar", member.member_number)
    office.press("#searchbar", "Enter")
    office.click("#found a")
    expect(office.locator("#displaced")).to_be_visible()
    office.fill("#id_reason", "A decision of the board")
    office.click("#confirm")
    next_step(office, "Run the allocation")
    expect(office.locator("#status")).to_have_text("Draft")

    phone = new_page(make.account(member), width=360)
    phone.goto("/me/")
    expect(phone.locator("h1")).to_have_text("Your request was received")
    next_step(board, "Read the result, then publish it")
    board.click("#confirm")
    expect(board.locator("#status")).to_have_text("Published")
    phone.reload()
    expect(phone.locator("h1")).to_have_text("You are selected: subsidy number 1")
    expect(phone.locator("[data-part]")).to_have_count(5)
    expect(phone.locator("#parts tfoot td")).to_have_text(member.decisions.get().score)

    board.get_by_role("link", name="Minutes").click()
    expect(board.locator("#winners")).to_contain_text(member.name)
    next_step(office, "Collect the missing bank accounts")
    expect(office.locator("#result_list")).to_contain_text(member.name)
    office.goto("/admin/allocation/award/")
    office.get_by_role("link", name="Export").click()
    with office.expect_download() as download:
        office.click("#confirm")
    assert download.value.suggested_filename == "payments-2021.xlsx"
    office.goto("/admin/allocation/award/")
    office.get_by_role("link", name="Give up").click()
    office.click("#confirm")
    expect(office.get_by_role("status")).to_contain_text("Subsidy 1 has passed to")
