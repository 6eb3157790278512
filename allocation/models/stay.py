"""What a season offers for resort stays."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from allocation.models.season import Season
from members.models.register import local_name

EVERYONE = "all"  # in `Week.prices`


class Named(models.Model):
    name = models.CharField(_("name"), max_length=100, unique=True)
    name_fr = models.CharField(_("name in French"), max_length=100, blank=True)
    name_ar = models.CharField(_("name in Arabic"), max_length=100, blank=True)

    class Meta:
        abstract = True
        ordering = ("name",)
        default_permissions = ()

    def __str__(self) -> str:
        return local_name(*self.names)

    @property
    def names(self) -> tuple[str, str, str]:
        return self.name, self.name_fr, self.name_ar


class Centre(Named):
    pass


class UnitType(Named):
    pass


class Residence(models.Model):
    """One type of unit at one centre, in one season."""

    season = models.ForeignKey(Season, models.CASCADE, related_name="residences")
    centre = models.ForeignKey(Centre, models.PROTECT, verbose_name=_("centre"))
    type = models.ForeignKey(UnitType, models.PROTECT, verbose_name=_("type"))
    beds = models.PositiveSmallIntegerField(
        _("beds"), validators=[MinValueValidator(1), MaxValueValidator(100)]
    )

    class Meta:
        ordering = ("centre__name", "beds", "type__name")
        default_permissions = ("change", "view")
        constraints = (
            models.UniqueConstraint(name="one_residence", fields=("season", "centre", "type")),
        )

    def __str__(self) -> str:
        return f"{self.centre} · {self.type}"


class Week(models.Model):
    residence = models.ForeignKey(Residence, models.CASCADE, related_name="weeks", db_index=False)
    arrival = models.DateField(_("arrival"))
    nights = models.PositiveSmallIntegerField(
        _("nights"), validators=[MinValueValidator(1), MaxValueValidator(366)]
    )
    units = models.PositiveIntegerField(_("units"), validators=[MaxValueValidator(1_000_000)])
    # Apart from `units`, so that importing the offer again reopens nothing.
    closed = models.PositiveIntegerField(_("units closed"), default=0, db_default=0)
    # In dirhams, as text, by category id or for `EVERYONE` else.
    prices = models.JSONField(_("price"), default=dict, blank=True)

    class Meta:
        ordering = ("arrival",)
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="one_week_an_arrival", fields=("residence", "arrival")),
            models.CheckConstraint(name="closed_within_units", condition=Q(closed__lte=F("units"))),
        )

    def __str__(self) -> str:
        return f"{self.residence} · {self.arrival}"

    @property
    def open_units(self) -> int:
        return self.units - self.closed

    @property
    def departure(self) -> date:
        return self.arrival + timedelta(days=self.nights)

    def price_for(self, category_id: int | None) -> Decimal | None:
        return price_in(self.prices, category_id)


def relabelled(prices: dict[str, str], names: dict[str, str]) -> dict[str, str]:
    """Under other names for those who pay. A payer who has none is left out."""
    return {names[payer]: price for payer, price in prices.items() if payer in names}


def price_in(prices: dict[str, str], category_id: int | None) -> Decimal | None:
    found = prices.get(str(category_id), prices.get(EVERYONE))
    return None if found is None else Decimal(found)
