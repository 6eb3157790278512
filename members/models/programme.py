"""The foundation's grants beside the summer. The summer itself is built in, and has no row."""

import re

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _now
from django.utils.translation import gettext_lazy as _

from members.base.season_keys import CODE_PATTERN, SUMMER
from members.models.register import local_name


def validate_code(code: str) -> None:
    if not re.fullmatch(CODE_PATTERN, code):
        raise ValidationError(
            _("A code is 2 to 20 lower-case Latin letters or digits, and starts with a letter.")
        )
    if code == SUMMER:
        raise ValidationError(_("This code is taken: it is the summer's own."))


def _description(label: object) -> "models.TextField[str, str]":
    return models.TextField(label, max_length=500, blank=True, default="")  # type: ignore[arg-type]


class Programme(models.Model):
    """Seasons and benefits name it by its code, which is therefore fixed once it has any."""

    code = models.CharField(
        _("code"),
        max_length=20,
        unique=True,
        validators=[validate_code],
        help_text=_("It stands in addresses and files, as in 2027-eid."),
    )
    name = models.CharField(_("name"), max_length=100)
    name_fr = models.CharField(_("name in French"), max_length=100, blank=True)
    name_ar = models.CharField(_("name in Arabic"), max_length=100, blank=True)
    description = _description(_("description"))
    description_fr = _description(_("description in French"))
    description_ar = _description(_("description in Arabic"))

    class Meta:
        ordering = ("code",)
        verbose_name = _("programme")
        verbose_name_plural = _("programmes")

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        return local_name(self.name, self.name_fr, self.name_ar)

    @property
    def local_description(self) -> str:
        return local_name(self.description, self.description_fr, self.description_ar)


def programme_name(code: str) -> str:
    """In the reader's language. One that was deleted goes by its code."""
    if code == SUMMER:
        return _now("Summer")
    found = Programme.objects.filter(code=code).first()
    return found.label if found else code


def programme_names() -> dict[str, str]:
    """By code, the summer first."""
    return {SUMMER: _now("Summer")} | {each.code: each.label for each in Programme.objects.all()}


def unknown_programme(code: str) -> list[str]:
    """The cause for which a code is refused, unless it is the summer's or a programme's."""
    if code == SUMMER or Programme.objects.filter(code=code).exists():
        return []
    message = _now("There is no programme “%(code)s”. The programmes are: %(known)s.")
    return [message % {"code": code, "known": ", ".join(programme_names())}]
