"""Payments that release 7e7310f recorded, read as balances.

That release made `top-ups.sqlite3.gz`. It paid 3,000 to each of three made-up members, and then
published again at 3,500. The third was revoked and repaid 1,000, and a fourth moved up.
"""

import json
from pathlib import Path

import pytest

from tests.releases.released import site_in, upgrade

pytestmark = pytest.mark.slow
AGREE = """
from django.test import Client
from tests.factories import staff
from tests.pages import text
client = Client(SERVER_NAME="localhost")
client.force_login(staff("director"))
print(text(client.get("/admin/allocation/openbalance/")))
print(text(client.get("/admin/allocation/payment/1/agree/")))
client.post("/admin/allocation/payment/1/agree/")
"""


def test_a_balance_that_the_upgrade_changes_waits_for_a_director(tmp_path):
    def pay():
        site.manage("pay", "2021", "-o", tmp_path / "batch.json")
        rows = json.loads((tmp_path / "batch.json").read_text())
        return {row["member_number"]: row["amount"] for row in rows}

    with site_in(tmp_path) as site:
        upgrade(site, Path(__file__).parent / "7e7310f" / "top-ups.sqlite3.gz")
        rows = json.loads(site.manage("export_file", "balances", "--format", "json").stdout)
        assert [(row["balance"], row["pending"]) for row in rows] == [
            ("500.00", "review"),
            ("500.00", "review"),
            ("-2000.00", None),
            ("3500.00", None),
        ]
        assert pay() == {"C1-004": "3500.00"}
        listed, page = site.python(AGREE).splitlines()
        assert listed.count("Waits for a director to agree") == 2
        assert "It read “Nothing is owed”, and now reads “To pay out: 500.00 MAD”" in page
        assert pay() == {"C1-001": "500.00"}
        assert "The records agree" in site.manage("check_records").stdout
