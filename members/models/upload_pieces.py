"""An upload's bytes, in rows small enough to hold in memory."""

from django.db import models

from members.models.uploads import Upload


class UploadPiece(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="pieces")
    number = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="one_upload_piece", fields=("upload", "number")),
        )

    def __str__(self) -> str:
        return f"#{self.pk}"
