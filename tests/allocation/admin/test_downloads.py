import csv
import io

import pytest
from django.db import transaction
from django.utils import translation

from allocation.actions.exporting import EXPORTS
from allocation.actions.money.batches import make_batch
from allocation.actions.money.payments import mark_payments
from allocation.files.in_words import REPORT_TITLES
from allocation.files.kinds import KINDS
from allocation.files.stays import lists
from tests import factories as make
from tests.allocation.actions.money.accounts import rib
from tests.allocation.files.test_exports import fill
from tests.members.spreadsheets.sheets import members

pytestmark = pytest.mark.slow


@pytest.fixture
def download(clerk, visit):
    client = visit(clerk)

    def get(kind, language, format="csv"):
        address = f"/admin/files/export/{kind}/?season=2021"
        client.cookies["django_language"] = language
        return b"".join(client.post(address, {"format": format}).streaming_content)

    return get


def table(content, language):
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter="," if language == "en" else ";"))


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["en", "fr", "ar"])
def test_every_download_imports_back_on_an_empty_site(files, download, language, format):
    make.season(subsidies=1)
    with transaction.atomic():
        fill(files)
        situations = enumerate(("married", "single", "divorced", "widowed"))
        more = ({"member_number": f"S{i}", "marital_status": each} for i, each in situations)
        files.load("members", members(*more))
        make.member("gone", active=False)
        rows = {kind: files.rows(kind) for kind in KINDS}
        downloads = {kind: download(kind, language, format) for kind in KINDS}
        transaction.set_rollback(True)
    with translation.override("en"):
        for kind in KINDS:
            files.load(kind, downloads[kind])
    assert {kind: files.rows(kind) for kind in KINDS} == rows


@pytest.fixture
def paid(db):
    season = make.season(subsidies=3, amount="3000.00")
    for index, member in enumerate(make.applicants(season, 4)):
        make.edit(member, rib=rib(index + 1))
    make.published(season)
    first, second, _third = make_batch(season=season, actor=None).payments.all()
    mark_payments(payments=[first], status="paid", actor=None)
    mark_payments(payments=[second], status="returned", actor=None)
    return season


@pytest.mark.parametrize("language", ["en", "fr", "ar"])
def test_transfers_import_back_unchanged(paid, files, download, language):
    content = download("transfers", language)
    with translation.override("en"):
        assert "New: 0. Changed: 0." in files.load("transfers", content)


def test_no_title_is_left_as_a_machine_name(paid, download):
    for kind in set(EXPORTS) - {"stays"}:
        titles = table(download(kind, "ar"), "ar")[0]
        assert [title for title in titles if title.isascii()] == [], kind
    assert set(lists.COLUMNS) <= set(REPORT_TITLES)


def test_a_french_download_has_french_words_and_a_decimal_comma(paid, download):
    assert {"3000,00"} == {row[5] for row in table(download("payments", "fr"), "fr")[1:]}
    titles, row, *_ = table(download("members", "fr"), "fr")
    assert dict(zip(titles, row, strict=True))["Actif"] == "Oui"
    assert table(download("payments", "en"), "en")[1][5] == "3000.00"


def test_json_keeps_the_machine_names(paid, download):
    assert b'"outcome": "selected"' in download("results", "fr", "json")
