"""Files on their way in."""

from django.conf import settings
from django.db import models
from django.utils import timezone

__all__ = ["Upload"]


class Upload(models.Model):
    """A file between its upload and its import. It is here because workers share no disk."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    season_year = models.PositiveSmallIntegerField(null=True)
    name = models.CharField(max_length=255)
    options = models.JSONField(default=dict)  # the owner's corrections to how it is read
    touched_at = models.DateTimeField(default=timezone.now)
    preview = models.JSONField(null=True)
    # Last, because SQLite reads through a row's earlier columns to reach a later one.
    notes = models.JSONField(default=list)  # every fault and warning, for the download
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"
