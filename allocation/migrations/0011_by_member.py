from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('allocation', '0010_records_check'),
        ('members', '0009_retention'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='award',
            index=models.Index(fields=['member', 'season'], name='award_in_a_season'),
        ),
        migrations.AddIndex(
            model_name='award',
            index=models.Index(fields=['member', 'run'], name='award_in_a_run'),
        ),
        migrations.AddIndex(
            model_name='payment',
            index=models.Index(fields=['member', 'season'], name='payment_in_a_season'),
        ),
    ]
