"""A released model whose table is gone. Today's code does not use it."""

from typing import Any, ClassVar

from django.db import models

from members.models.uploads import Meaning

_KIND, _FIELD = "member", "status"


class _StatusWords(models.Manager["StatusWord"]):
    def get_queryset(self) -> models.QuerySet["StatusWord"]:
        """The annotation lets a query filter on `active`, or ask for it, as it did on the field."""
        words: models.QuerySet[Any] = super().get_queryset().filter(kind=_KIND, field=_FIELD)
        return words.annotate(active=models.Q(meaning="yes"))


class StatusWord(Meaning):
    """The meanings that say whether a word of HR's status column counts as active."""

    objects: ClassVar[models.Manager["StatusWord"]] = _StatusWords()

    class Meta:
        proxy = True
        default_permissions = ()

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.kind, self.field = _KIND, _FIELD
        super().save(*args, **kwargs)

    @property
    def active(self) -> bool:
        return self.meaning == "yes"

    @active.setter
    def active(self, value: bool) -> None:
        self.meaning = "yes" if value else "no"
