from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Explained(models.Model):
    """A director's written answer to a record that breaks a rule."""

    key = models.CharField(max_length=200, unique=True)  # of the `Breach`
    reason = models.TextField(_("reason"))
    author = models.CharField(_("author"), max_length=150, blank=True)
    at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key
