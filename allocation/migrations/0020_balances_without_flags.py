from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("allocation", "0019_balances_that_changed")]
    operations = [
        migrations.RemoveField(model_name="payment", name="due_back"),
        migrations.RemoveField(model_name="payment", name="duplicate"),
    ]
