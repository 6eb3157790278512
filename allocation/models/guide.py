"""What members read about a centre. It belongs to no season, so it carries over the years."""

from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from allocation.models.stay import Centre, UnitType

DESCRIPTIONS = ("description_ar", "description_fr", "description_en")


class Described(models.Model):
    description_ar = models.TextField(_("description in Arabic"), max_length=3000, blank=True)
    description_fr = models.TextField(_("description in French"), max_length=3000, blank=True)
    description_en = models.TextField(_("description in English"), max_length=3000, blank=True)

    class Meta:
        abstract = True

    @property
    def description(self) -> str:
        """In the reader's language, or else in one that staff wrote."""
        names = (f"description_{get_language()}", "description_fr", *DESCRIPTIONS)
        return next(filter(None, (getattr(self, name, "") for name in names)), "")


class CentreGuide(Described):
    centre = models.OneToOneField(Centre, models.CASCADE, related_name="guide")
    town = models.CharField(_("town"), max_length=100, blank=True)
    town_ar = models.CharField(_("town in Arabic"), max_length=100, blank=True)
    phone = models.CharField(_("phone"), max_length=20, blank=True)
    arrive_from = models.TimeField(_("arrival from"), null=True, blank=True)
    arrive_until = models.TimeField(_("arrival until"), null=True, blank=True)
    leave_by = models.TimeField(_("departure by"), null=True, blank=True)

    class Meta:
        default_permissions = ()
        verbose_name_plural = _("descriptions of centres")

    def __str__(self) -> str:
        return str(self.centre)

    @property
    def local_town(self) -> str:
        return (
            (self.town_ar or self.town) if get_language() == "ar" else (self.town or self.town_ar)
        )


class UnitGuide(Described):
    """What one type of residence has, at one centre."""

    centre = models.ForeignKey(Centre, models.CASCADE, related_name="unit_guides", db_index=False)
    type = models.ForeignKey(UnitType, models.CASCADE, related_name="guides")

    class Meta:
        default_permissions = ()
        verbose_name_plural = _("descriptions of centres")
        constraints = (models.UniqueConstraint(name="one_unit_guide", fields=("centre", "type")),)

    def __str__(self) -> str:
        return f"{self.centre} · {self.type}"


class CentrePhoto(models.Model):
    """A JPEG in two sizes. It is in the database because processes share no disk."""

    centre = models.ForeignKey(Centre, models.CASCADE, related_name="photos")
    position = models.IntegerField(default=0)  # The first stands for the centre in lists.
    sha256 = models.CharField(max_length=64)
    small = models.BinaryField()
    large = models.BinaryField()

    class Meta:
        ordering = ("position", "id")
        default_permissions = ()
        verbose_name_plural = _("photos")
        constraints = (models.UniqueConstraint(name="one_photo", fields=("centre", "sha256")),)

    def __str__(self) -> str:
        return f"{self.centre} #{self.pk}"
