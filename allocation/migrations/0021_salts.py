"""Tickets are now called salts. The table and its column keep their names."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("allocation", "0020_balances_without_flags")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameModel("Ticket", "Salt"),
                migrations.AlterModelTable("Salt", "allocation_ticket"),
                migrations.AlterField(
                    "Salt",
                    "season",
                    models.ForeignKey(
                        "allocation.season",
                        models.DO_NOTHING,
                        db_constraint=False,
                        related_name="salts",
                    ),
                ),
                migrations.RenameField("Leaf", "ticket", "salt"),
                migrations.AlterField(
                    "Leaf",
                    "salt",
                    models.ForeignKey(
                        "allocation.salt",
                        models.PROTECT,
                        db_column="ticket_id",
                        related_name="leaves",
                    ),
                ),
            ]
        )
    ]
