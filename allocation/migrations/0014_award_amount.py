"""Each subsidy carries its own amount. Until now, all had their season's."""

import json
from typing import Any

from django.db import migrations, models


def give_amounts(apps: Any, editor: Any) -> None:
    runs = apps.get_model("allocation", "Run").objects.filter(service="subsidy")
    seals = apps.get_model("allocation", "Seal").objects
    for run in runs.filter(published_at__isnull=False).select_related("season"):
        amount = run.season.amount
        # A retraction unlocks the season's amount, so only the seal knows what it was then.
        if run.status != "published" and (seal := seals.filter(run=run).first()):
            amount = json.loads(seal.text)["rules"]["amount"] or amount
        run.awards.update(amount=amount)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0013_sealed_events")]
    operations = [
        migrations.AddField(
            model_name="award",
            name="amount",
            field=models.DecimalField(
                decimal_places=2, max_digits=10, null=True, verbose_name="amount (MAD)"
            ),
        ),
        migrations.RunPython(give_amounts, migrations.RunPython.noop),
    ]
