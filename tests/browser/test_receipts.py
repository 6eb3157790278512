"""Checking honest and altered receipts, in Arabic on a phone."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from allocation.actions.publishing import retract_run
from allocation.actions.seals import seal_on_time
from allocation.actions.stays.residences import rename
from allocation.models import Centre
from tests import factories as make
from tests.allocation.actions.stays.inventory import guests, residence
from tests.browser.accessibility import assert_accessible
from tests.releases.released import each_release_with_a_receipt

pytestmark = pytest.mark.browser


def says(page, verdict):
    expect(page.locator("#answer")).to_have_attribute("data-verdict", verdict)


def as_file(content):
    text = content if isinstance(content, str) else json.dumps(content)
    return {"name": "file", "mimeType": "text/plain", "buffer": text.encode()}


def altered(receipt, part, **values):
    rows = [each["row"] for each in receipt["rows"]]
    rows = [row | values if row["part"] == part else row for row in rows]
    return receipt | {"rows": [{"row": row} for row in rows]}


def test_a_receipt_from_the_request_to_the_result(new_page, tmp_path):
    season = make.open_season(subsidies=0)
    weeks = residence(season, [1, 1], first=timezone.localdate() + timedelta(days=30))
    centre = Centre.objects.get()
    centre.name_ar = "أكادير"
    rename(item=centre, actor=None)
    member, _other = guests(season, [weeks], [weeks])
    phone, home = new_page(make.account(member), "ar", 360), f"/me/{season.year}/"

    def check_from_my_page():
        phone.goto(home)
        phone.click("#get-receipt")
        expect(phone.locator("#sealed")).to_contain_text("أكادير")
        assert_accessible(phone)
        saved = phone.content()
        phone.click("#check-receipt")
        return saved, phone.request.get(f"{home}receipt/").json()

    saved_request, request = check_from_my_page()
    says(phone, "not_yet")
    make.close_now(season)
    seal_on_time()
    run = make.published(season, "resort")
    saved_result, result = check_from_my_page()
    says(phone, "result_sealed")
    expect(phone.locator("#answer")).to_contain_text("وصلك صحيح")
    expect(phone.locator("#facts")).to_contain_text("أكادير")
    expect(phone.locator("#fingerprint")).to_have_text(run.seal.fingerprint)
    assert "#" not in phone.url
    assert_accessible(phone)

    # A union's copy gives the same answers with no network.
    copy = tmp_path / "checker.html"
    copy.write_bytes(phone.request.get(f"/check-receipt/{season.year}/download/").body())
    offline = new_page(language="ar", width=360, offline=True)
    offline.goto(copy.as_uri())
    for receipt, verdict in (
        (saved_request, "request_sealed"),
        (altered(request, "request", service="subsidy"), "request_missing"),
        (altered(request, "wishes", wishes=[]), "other_wishes"),
        (altered(request, "facts", children="9"), "other_facts"),
        (altered(result, "result", rank="2"), "result_missing"),
        (result, "result_sealed"),
        (result | {"member_number": "C1-002"}, "result_missing"),
        ("Hello", "not_a_receipt"),
    ):
        for page in (phone, offline):
            page.set_input_files("#receipt", as_file(receipt))
            says(page, verdict)

    # Given only the results' list, an honest request is told which list it needs.
    listed = phone.request.get(f"/seals/{run.seal.fingerprint}/").text()
    offline.set_input_files("#receipt", as_file(request))
    offline.set_input_files("#lists", as_file(listed))
    says(offline, "need_requests")
    offline.set_input_files("#lists", as_file(listed + "0" * 64))
    says(offline, "damaged_list")

    retract_run(run=run, reason="A wrong fact", actor=None)
    make.edit(member, children=3)
    make.published(season, "resort")
    phone.goto("/check-receipt/")
    phone.set_input_files("#receipt", as_file(saved_result))
    says(phone, "result_replaced")


@each_release_with_a_receipt
def test_a_released_receipt_is_checked_against_its_list(new_page, release):
    receipt = json.loads((release / "receipt.json").read_text())
    phone = new_page(language="ar", width=360)
    phone.goto("/check-receipt/")
    phone.set_input_files("#lists", release / "results-list.txt")
    phone.set_input_files("#receipt", release / "receipt.json")
    says(phone, "result_sealed")
    phone.set_input_files("#receipt", as_file(altered(receipt, "result", rank="999")))
    says(phone, "result_missing")
