from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _


class Foundation(models.Model):
    """Who runs the site, in a single row. Any part may be left empty."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    name_ar = models.CharField(_("name in Arabic"), max_length=200, blank=True)
    address = models.CharField(_("postal address"), max_length=200, blank=True)
    address_ar = models.CharField(_("postal address in Arabic"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=20, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    signatory = models.CharField(_("signatory"), max_length=200, blank=True)
    signatory_ar = models.CharField(_("signatory in Arabic"), max_length=200, blank=True)
    cndp_number = models.CharField(_("number of the CNDP filing"), max_length=100, blank=True)
    # Where one of these is empty, readers of that language get the standard notice.
    privacy_ar = models.TextField(_("privacy notice in Arabic"), max_length=20_000, blank=True)
    privacy_fr = models.TextField(_("privacy notice in French"), max_length=20_000, blank=True)
    privacy_en = models.TextField(_("privacy notice in English"), max_length=20_000, blank=True)

    class Meta:
        default_permissions = ("change",)
        verbose_name = _("foundation")

    def __str__(self) -> str:
        return self.local("name")

    def local(self, field: str) -> str:
        """In the reader's script, or else in the other."""
        latin, arabic = getattr(self, field), getattr(self, f"{field}_ar")
        return str((arabic or latin) if get_language() == "ar" else (latin or arabic))
