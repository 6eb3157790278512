"""What the worker made for a page. It can all be made again, so no backup holds it."""

from django.conf import settings
from django.db import models

from members.models.jobs import Job


class Result(models.Model):
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64, db_index=True)  # the same for the same question
    # Nobody owns what derives from a run alone.
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="+")
    permissions = models.JSONField(default=list)
    page = models.TextField(blank=True)  # the address at which it was asked for
    question = models.BinaryField()  # encrypted
    # The trail's last entry when the work began. None if no change can outdate the result.
    trail_number = models.BigIntegerField(null=True)
    file_name = models.CharField(max_length=255, blank=True)
    size = models.BigIntegerField(default=0)
    seen = models.BooleanField(default=False)
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"


class ResultPiece(models.Model):
    """Processes share no disk, and none should hold a whole file in memory."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="pieces")
    number = models.PositiveIntegerField()
    content = models.BinaryField()  # encrypted

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="one_result_piece", fields=("result", "number")),
        )

    def __str__(self) -> str:
        return f"#{self.pk}"
