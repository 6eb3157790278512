from typing import Any

from django.db import migrations


def mark(apps: Any, schema_editor: Any) -> None:
    """A mailed code was stored before its mail was tried, and stayed whatever came of that."""
    sent = apps.get_model("members", "AccountMail").objects.filter(kind="invitation", state="sent")
    mailed = apps.get_model("members", "AccessCode").objects.exclude(mailed_to="")
    mailed.exclude(member__member_number__in=sent.values("member_number")).update(delivered=False)


class Migration(migrations.Migration):
    dependencies = [("members", "0004_channels")]
    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
