from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [('allocation', '0003_fill_ledger')]

    operations = [
        migrations.AddConstraint(
            model_name='award',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('status', 'held'), ('benefit__isnull', False), ('ended_at__isnull', True)), models.Q(models.Q(('status', 'held'), _negated=True), ('benefit__isnull', True), ('ended_at__isnull', False)), _connector='OR'), name='a_benefit_exactly_while_held'),
        ),
    ]
