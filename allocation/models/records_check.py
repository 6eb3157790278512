from django.db import models


class RecordsCheck(models.Model):
    """A single row: what the latest check of the records found, and how far the trail went."""

    at = models.DateTimeField(null=True)
    trail_number = models.BigIntegerField(default=0)
    trail_hash = models.CharField(max_length=64, blank=True)
    # Each difference has its key, season's key, year, member number and texts by language.
    found = models.JSONField(default=list)
    # Set by the migration that upgrades a database, and cleared when the baseline is taken.
    baseline_due = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.at)
