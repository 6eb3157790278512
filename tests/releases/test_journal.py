"""The journal of what earlier releases recorded."""

import json
from pathlib import Path

import pytest

from tests.releases.released import FIRST, site_in, upgrade

pytestmark = pytest.mark.slow
# The first release recorded no payment, and its season had no amount.
SETTLE = """
from allocation.actions.money.payments import mark_payments
from allocation.actions.seasons import announce
from allocation.models import Payment
from allocation.results.money.journal import journal
payment = Payment.objects.filter(status="unknown").earliest("pk")
mark_payments(payments=[payment], status="paid", actor=None)
print(payment.amount, len(journal()))
dates = {"results_expected": None, "payment_expected": None}
announce(season=payment.season, amount=2500, actor=None, **dates)
print([(row.kind, str(row.amount)) for row in journal()])
"""


def test_a_refund_that_was_noted_on_its_payment_has_its_own_row(tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, Path(__file__).parent / "7e7310f" / "top-ups.sqlite3.gz")
        rows = json.loads(site.manage("export_file", "journal", "--format", "json").stdout)
    assert [(row["season"], row["member_number"], row["kind"], row["amount"]) for row in rows] == [
        ("2021", "C1-001", "sent", "3000.00"),
        ("2021", "C1-002", "sent", "3000.00"),
        ("2021", "C1-003", "sent", "3000.00"),
        ("2021", "C1-003", "recovered", "-1000.00"),
    ]


def test_a_payment_with_no_entry_gets_its_row_once_it_has_an_amount(tmp_path):
    with site_in(tmp_path) as site:
        upgrade(site, FIRST / "db.sqlite3.gz")
        assert site.python(SETTLE).splitlines() == ["0.00 0", "[('paid_earlier', '2500.00')]"]
