from typing import Any

from django.db import migrations, models


def ask_for_a_baseline(apps: Any, editor: Any) -> None:
    """An earlier release's trail does not tell everything. A new database needs none."""
    if apps.get_model("members", "Category").objects.exists():
        apps.get_model("allocation", "RecordsCheck").objects.create(pk=1, baseline_due=True)


class Migration(migrations.Migration):

    dependencies = [
        ('allocation', '0009_seals'),
    ]

    operations = [
        migrations.CreateModel(
            name='RecordsCheck',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(null=True)),
                ('trail_number', models.BigIntegerField(default=0)),
                ('trail_hash', models.CharField(blank=True, max_length=64)),
                ('found', models.JSONField(default=list)),
                ('baseline_due', models.BooleanField(default=False)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.RunPython(ask_for_a_baseline, migrations.RunPython.noop),
    ]
