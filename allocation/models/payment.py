from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _now
from django.utils.translation import gettext_lazy as _

from allocation.models.season import Season
from members.models import Member, Service

# Money that has left, or may have. It keeps the member out of every batch of that season.
STANDING = Q(status__in=("sent", "paid", "unknown"))
COLUMNS = ("member_number", "name", "rib", "amount")


def _money(label: Any, **options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(label, max_digits=14, decimal_places=2, **options)


class Batch(models.Model):
    """Transfers handed to the bank together. It never changes."""

    season = models.ForeignKey(
        Season, models.PROTECT, related_name="batches", verbose_name=_("season")
    )
    number = models.PositiveIntegerField(_("number"))
    count = models.PositiveIntegerField(_("transfers"))
    total = _money(_("total (MAD)"))
    columns = models.JSONField()  # those of `BankLayout` when it was made
    options = models.JSONField(default=dict)  # likewise
    # The SHA-256 of each of its files, by format, and the salt under which the seal covers them.
    files = models.JSONField(default=dict)
    made_by = models.CharField(_("made by"), max_length=150, blank=True)
    made_at = models.DateTimeField(_("time"), default=timezone.now)

    class Meta:
        ordering = ("-id",)
        default_permissions = ("add", "view")
        permissions = (("answer_batch", "Can import the bank's answer"),)
        verbose_name = _("payment batch")
        verbose_name_plural = _("payment batches")
        constraints = (
            models.UniqueConstraint(name="one_batch_a_number", fields=("season", "number")),
        )

    def __str__(self) -> str:
        return _now("Batch %(number)s of %(year)s") % {
            "number": self.number,
            "year": self.season.year,
        }


class BankLayout(models.Model):
    """A single row: how the bank wants a batch's file. `files.bank_layout.Layout` reads it."""

    columns = models.JSONField()
    options = models.JSONField(default=dict)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return ", ".join(self.columns)


class Payment(models.Model):
    """A subsidy paid to a member, or a stay's price paid by one.

    It belongs to the member and the season, not to an award, so a retraction cannot forget it.
    """

    class Status(models.TextChoices):
        SENT = "sent", _("In a batch")
        PAID = "paid", _("Paid")
        RETURNED = "returned", _("Returned by the bank")
        UNKNOWN = "unknown", _("Payment unknown")  # awarded before payments were recorded
        VOID = "void", _("Not paid")

    season = models.ForeignKey(
        Season, models.PROTECT, related_name="payments", verbose_name=_("season")
    )
    member = models.ForeignKey(
        Member, models.PROTECT, related_name="payments", verbose_name=_("member")
    )
    service = models.CharField(
        _("service"), max_length=10, choices=Service, default=Service.SUBSIDY
    )
    status = models.CharField(_("status"), max_length=10, choices=Status)
    amount = _money(_("amount (MAD)"))
    # As the bank got them; empty for a payment by other means.
    batch = models.ForeignKey(
        Batch, models.PROTECT, null=True, related_name="payments", verbose_name=_("payment batch")
    )
    member_number = models.CharField(_("member number"), max_length=40, blank=True, db_default="")
    name = models.CharField(_("name"), max_length=200, blank=True, db_default="")
    rib = models.CharField(_("bank account (RIB)"), max_length=24, blank=True, db_default="")
    note = models.TextField(_("note"), blank=True, db_default="")
    changed_at = models.DateTimeField(_("time"), default=timezone.now)
    # The award ended after the money moved, so it must come back: all of it is `due_back`.
    due_back = models.BooleanField(_("to be paid back"), default=False, db_default=False)
    given_back = _money(_("paid back (MAD)"), default=Decimal(0), db_default=Decimal(0))
    # Two records of one person were each paid before they were merged.
    duplicate = models.BooleanField(default=False, db_default=False)

    class Meta:
        default_permissions = ("change", "view")
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        indexes = (models.Index(name="payment_in_a_season", fields=("member", "season")),)
        constraints = (
            models.UniqueConstraint(
                name="paid_once_a_year",
                fields=("season", "member"),
                condition=STANDING & Q(service="subsidy", duplicate=False),
            ),
            models.UniqueConstraint(
                name="one_price_a_stay",
                fields=("season", "member"),
                condition=STANDING & Q(service="resort", due_back=False),
            ),
            models.CheckConstraint(
                name="given_back_within_the_amount",
                condition=Q(given_back__gte=0, given_back__lte=F("amount")),
            ),
            models.CheckConstraint(
                name="a_duplicate_is_due_back", condition=Q(duplicate=False) | Q(due_back=True)
            ),
        )

    def __str__(self) -> str:
        return f"{self.member} {self.season}"

    @property
    def outstanding(self) -> Decimal:
        owed = self.due_back and self.status in (self.Status.SENT, self.Status.PAID)
        return Decimal(self.amount - self.given_back if owed else 0)
