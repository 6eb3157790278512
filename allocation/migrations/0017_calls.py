from typing import Any

import allocation.models.notice
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


def fill_in(apps: Any, schema_editor: Any) -> None:
    awards = apps.get_model("allocation", "Award").objects
    # An acceptance that was written together with its award was nobody's answer.
    awards.filter(accepted_at=models.F("created_at")).update(acceptance_presumed=True)
    Call = apps.get_model("allocation", "Call")
    unreached = awards.filter(status="held", accepted_at=None, reached_at=None)
    rows = unreached.order_by("pk").values_list("member", "season", "created_at")
    Call.objects.bulk_create(
        [
            Call(member_id=member, season_id=season, kind="publication", since=since)
            for member, season, since in rows
        ],
        batch_size=500,
    )


class Migration(migrations.Migration):

    dependencies = [
        ('allocation', '0016_centre_guides'),
        ('members', '0012_typed_events'),
    ]

    operations = [
        migrations.CreateModel(
            name='Call',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=allocation.models.notice.kinds, max_length=15, verbose_name='kind')),
                ('since', models.DateTimeField(default=django.utils.timezone.now, verbose_name='time')),
            ],
            options={
                'verbose_name': 'member to call',
                'verbose_name_plural': 'members to call',
                'default_permissions': (),
            },
        ),
        migrations.AddField(
            model_name='award',
            name='acceptance_presumed',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddIndex(
            model_name='notice',
            index=models.Index(fields=['member', 'season'], name='notice_in_a_season'),
        ),
        migrations.AddField(
            model_name='call',
            name='member',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='calls', to='members.member', verbose_name='member'),
        ),
        migrations.AddField(
            model_name='call',
            name='season',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='allocation.season', verbose_name='season'),
        ),
        migrations.AddConstraint(
            model_name='call',
            constraint=models.UniqueConstraint(fields=('member', 'season'), name='one_call_a_member_and_year'),
        ),
        migrations.RunPython(fill_in, migrations.RunPython.noop),
    ]
