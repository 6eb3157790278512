from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('allocation', '0022_appeals_on_own_facts'),
    ]

    operations = [
        migrations.AddField(
            model_name='award',
            name='attendance',
            field=models.CharField(blank=True, choices=[('came', 'Came'), ('no_show', 'Did not come'), ('excused', 'Absence excused')], db_default='', max_length=10, verbose_name='attendance'),
        ),
        migrations.AddField(
            model_name='award',
            name='begins_at',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='award',
            name='latest_answer',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='award',
            name='moves',
            field=models.PositiveSmallIntegerField(db_default=0, default=0),
        ),
    ]
