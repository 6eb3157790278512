"""Facts that a foundation adds to its register, such as an income or a disability."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from django.utils.formats import number_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from members.models.register import local_name

MOST_FACTS = 30
MOST_VALUES = 100
LONGEST_CODE = 30
LONGEST_VALUE = 40
LARGEST_NUMBER = 999_999_999
# Forms, files and appeals put this before a fact's code, so that it clashes with no other field.
FIELD_PREFIX = "fact_"


def value_as_text(value: object) -> str:
    """A value as forms, appeals and the trail write it. `OwnFact.from_text` is the reverse."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else str(value)


class OwnFact(models.Model):
    """The definition of a fact. Each member's value is in `Member.facts`, under the fact's code.

    Criteria, runs and the trail refer to a fact by its code, so the code never changes.
    """

    class Kind(models.TextChoices):
        NUMBER = "number", _("Whole number")
        YES_NO = "yes_no", _("Yes or no")
        CHOICE = "choice", _("Choice")

    code = models.CharField(_("code"), max_length=LONGEST_CODE, unique=True)
    name = models.CharField(_("name"), max_length=100)
    name_fr = models.CharField(_("name in French"), max_length=100, blank=True)
    name_ar = models.CharField(_("name in Arabic"), max_length=100, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    # The values of a choice. Each list of translations is empty, or has one for each value.
    values = models.JSONField(_("values"), default=list, blank=True)
    values_fr = models.JSONField(_("values in French"), default=list, blank=True)
    values_ar = models.JSONField(_("values in Arabic"), default=list, blank=True)
    default = models.JSONField(_("default"), null=True, blank=True)

    class Meta:
        ordering = ("id",)
        verbose_name = _("additional fact")
        verbose_name_plural = _("additional facts")

    def __str__(self) -> str:
        return self.label

    @classmethod
    def for_field(cls, field_name: str) -> "OwnFact":
        """The fact with this `field_name`. For a removed one, a stand-in named by its code."""
        code = field_name.removeprefix(FIELD_PREFIX)
        return cls.objects.filter(code=code).first() or cls(code=code, name=code)

    @property
    def label(self) -> str:
        return local_name(self.name, self.name_fr, self.name_ar)

    @property
    def field_name(self) -> str:
        return FIELD_PREFIX + self.code

    @property
    def names(self) -> list[str]:
        """Every title under which a members file may hold this fact."""
        return [name for name in (self.code, self.name, self.name_fr, self.name_ar) if name]

    def value_labels(self) -> dict[str, str]:
        """The values of a choice, each with its name in the reader's language."""
        french = dict(zip(self.values, self.values_fr, strict=False))
        arabic = dict(zip(self.values, self.values_ar, strict=False))
        return {
            value: local_name(value, french.get(value, ""), arabic.get(value, ""))
            for value in self.values
        }

    def choices(self) -> list[Any]:
        """Every value that it can have. A number has none to list."""
        return [True, False] if self.kind == self.Kind.YES_NO else list(self.values)

    def from_text(self, text: str) -> Any:
        """It raises `ValueError` for a text that is no value of this fact."""
        if self.kind == self.Kind.NUMBER:
            value: Any = int(text)
        else:
            value = {value_as_text(choice): choice for choice in self.choices()}.get(text)
        if not self.allows(value):
            raise ValueError(text)
        return value

    def value_for(self, facts: Mapping[str, Any]) -> Any:
        """What counts for a member who has these facts. It is None where nothing does."""
        return facts.get(self.code, self.default)

    def allows(self, value: object) -> bool:
        if self.kind == self.Kind.NUMBER:
            return type(value) is int and 0 <= value <= LARGEST_NUMBER
        if self.kind == self.Kind.YES_NO:
            return isinstance(value, bool)
        return value in self.values

    def allowed_in_words(self) -> str:
        if self.kind == self.Kind.NUMBER:
            message = gettext("Write a whole number from %(least)s to %(most)s.")
            return message % {"least": 0, "most": LARGEST_NUMBER}
        known = self.values if self.kind == self.Kind.CHOICE else [gettext("Yes"), gettext("No")]
        return gettext("Write one of: %(known)s.") % {"known": ", ".join(known)}

    def in_words(self, value: object) -> str:
        """A value in the reader's language. It may be an old one that is no longer allowed."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return gettext("Yes") if value else gettext("No")
        if isinstance(value, int):
            return number_format(value, force_grouping=True)
        return self.value_labels().get(str(value), str(value))
