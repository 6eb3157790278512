"""Awards from before offers count as accepted. Whether they were paid, only staff can say."""

from typing import Any

from django.db import migrations
from django.db.models import F


def mark_earlier_awards(apps: Any, editor: Any) -> None:
    awards = apps.get_model("allocation", "Award").objects
    awards.update(accepted_at=F("created_at"))
    # A retracted one too: it may have been paid, and may be published again.
    held = awards.filter(status__in=("held", "retracted"), run__service="subsidy")
    payment = apps.get_model("allocation", "Payment")
    payment.objects.bulk_create(
        payment(season_id=season, member_id=member, status="unknown", amount=amount or 0)
        for season, member, amount in held.values_list("season", "member", "season__amount")
        .order_by("season", "member")
        .distinct()
    )


class Migration(migrations.Migration):
    dependencies = [("allocation", "0007_money")]
    operations = [migrations.RunPython(mark_earlier_awards, migrations.RunPython.noop)]
