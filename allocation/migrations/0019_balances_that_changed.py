"""Money becomes a balance: what is due, less what has moved.

A payment used to carry flags that said whether it was to come back. Where the balance differs from
what those flags showed, the earlier figure is kept, and a director must agree before money moves.
"""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import migrations
from django.db.models import F

MOVED = ("sent", "paid")


def earlier_balance(payments: list[Any], due: Decimal) -> Decimal:
    moved = [payment for payment in payments if payment.status in MOVED]
    # A subsidy was never paid twice in a year, but a refunded price was owed anew for a new stay.
    settled = any(payment.service == "subsidy" or not payment.due_back for payment in moved)
    owed_back = sum(payment.amount - payment.given_back for payment in moved if payment.due_back)
    return (Decimal(0) if settled else due) - owed_back


def note_changed_balances(apps: Any, editor: Any) -> None:
    rows = apps.get_model("allocation", "Payment").objects
    rows.filter(status="returned").update(returned_at=F("changed_at"))
    groups = defaultdict(list)
    for payment in rows.order_by("pk"):
        groups[payment.member_id, payment.season_id, payment.service].append(payment)
    held = apps.get_model("allocation", "Award").objects.filter(status="held")
    names = ("member", "season", "run__service", "accepted_at", "amount", "price")
    awards = {row[:3]: row[3:] for row in held.values_list(*names)}
    runs = apps.get_model("allocation", "Run").objects
    published = set(runs.filter(status="published").values_list("season", "service"))
    seasons = apps.get_model("allocation", "Season").objects
    cancelled = set(seasons.exclude(cancelled_at=None).values_list("pk", flat=True))
    for (member, season, service), payments in groups.items():
        retracted = (season, service) not in published and season not in cancelled
        if retracted or any(payment.status == "unknown" for payment in payments):
            continue  # Such a balance is pending under either rule.
        accepted_at, amount, price = awards.get((member, season, service), (None, None, None))
        own_sum = amount or price or Decimal(0)
        moved = sum(p.amount - p.given_back for p in payments if p.status in MOVED)
        before = earlier_balance(payments, own_sum if accepted_at else Decimal(0))
        due = own_sum if accepted_at or moved > 0 else Decimal(0)
        if due - moved != before:
            rows.filter(pk=payments[0].pk).update(balance_before=before)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0018_balances")]
    operations = [migrations.RunPython(note_changed_balances, migrations.RunPython.noop)]
