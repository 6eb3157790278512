"""Seals and what they cover. The database refuses to change or delete any of it."""

import hashlib
import json
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext as _now
from django.utils.translation import gettext_lazy as _

from allocation.models.payment import Batch
from allocation.models.run import Run
from allocation.models.season import Season
from allocation.models.services import TRAITS
from members.base.season_keys import SUMMER, key_for
from members.models import Outgoing
from members.register.foundation import year_label


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def token_of(salt: str, member_number: str) -> str:
    return sha256(f"{salt} {member_number}")


def _season(related_name: str) -> "models.ForeignKey[Season, Season]":
    """Unconstrained, since these rows outlive a season that was made by mistake and deleted."""
    return models.ForeignKey(
        Season, models.DO_NOTHING, db_constraint=False, related_name=related_name
    )


class WithoutLists(models.Manager["Seal"]):
    def get_queryset(self) -> models.QuerySet["Seal"]:
        return super().get_queryset().defer("hashes")


class Seal(models.Model):
    """A fingerprint of a season at one moment. It covers the seal before and the trail's head."""

    append_only = True

    class Kind(models.TextChoices):
        OPENING = "opening", _("The rules, when requests opened")
        CLOSING = "closing", _("The requests, when they closed")
        PUBLICATION = "publication", _("The results for subsidies")
        BATCH = "batch", _("A payment batch")
        NIGHTLY = "nightly", _("What had happened by that night")
        ANNOUNCE = "announce", _("The announcement of the draw")
        DRAW = "draw", _("The value of the draw")

    season = _season("seals")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=12, choices=Kind)
    at = models.DateTimeField()
    closes = models.DateTimeField()  # a season that is reopened closes, and is sealed, again
    entry = models.BigIntegerField()  # the trail's head
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="seal")
    batch = models.OneToOneField(Batch, models.PROTECT, null=True, related_name="seal")
    text = models.TextField()  # one line of JSON, public
    fingerprint = models.CharField(max_length=64, unique=True)  # of `text`
    hashes = models.TextField()  # of its leaves, sorted, a line each; public

    objects = WithoutLists()

    class Meta:
        ordering = ("season_id", "number")
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="one_seal_a_number", fields=("season", "number")),
        )

    def __str__(self) -> str:
        return self._named(year_label(self.content["year"], self.programme))

    @property
    def fixed_name(self) -> str:
        """Its name with the season's key, which stays when a programme is added or renamed."""
        return self._named(key_for(self.content["year"], self.programme))

    def _named(self, season: str) -> str:
        return _now("Seal %(number)s of %(year)s") % {"number": self.number, "year": season}

    @cached_property
    def content(self) -> dict[str, Any]:
        return dict(json.loads(self.text))

    @property
    def programme(self) -> str:
        return str(self.content.get("programme", SUMMER))

    @property
    def season_key(self) -> str:
        """That of its day, which outlives the season."""
        return key_for(self.content["year"], self.programme)

    @property
    def is_public(self) -> bool:
        """Whether anyone may read its text and list. Its fingerprint is always public.

        Older seals of a batch state its total, which can give away a member's own amount.
        """
        own_amounts = self.content["rules"].get("criteria", {}).get("amount")
        return not (own_amounts and "total" in self.content)

    @property
    def covers(self) -> str:
        if self.kind == self.Kind.PUBLICATION:
            return str(TRAITS[self.content["service"]].sealed_title)
        return self.get_kind_display()


class Salt(models.Model):
    """A request's salt. It is drawn when first needed, so that imports and runs draw none."""

    append_only = True

    season = _season("salts")
    request_id = models.BigIntegerField(db_index=True)
    # As it was at that trail entry. A receipt must outlast a change of number.
    member_number = models.CharField(max_length=40)
    entry = models.BigIntegerField()
    salt = models.CharField(max_length=32)

    class Meta:
        db_table = "allocation_ticket"  # its released name, which the guard's triggers also have
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"


class Leaf(models.Model):
    """One member's row under a seal, as the very text that was hashed. It holds no name."""

    append_only = True

    seal = models.ForeignKey(Seal, models.PROTECT, related_name="leaves")
    salt = models.ForeignKey(Salt, models.PROTECT, related_name="leaves", db_column="ticket_id")
    part = models.CharField(max_length=10)  # request, wishes, facts, exclusion, result or payment
    text = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"


class SealedEvents(models.Model):
    """The events that a seal added to those of one publication, as the text that was hashed."""

    append_only = True

    seal = models.ForeignKey(Seal, models.PROTECT, related_name="+")
    publication = models.ForeignKey(Seal, models.PROTECT, related_name="+")
    text = models.TextField()  # lines of a bundle's events.jsonl, which name nobody

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="events_sealed_once", fields=("publication", "seal")),
        )

    def __str__(self) -> str:
        return f"#{self.pk}"


class SealMail(Outgoing):
    """A seal's copy for an auditor, so that one exists outside the server.

    The mail of a nightly seal also gives those that other seasons had since the one before.
    """

    seal = models.ForeignKey(Seal, models.PROTECT, related_name="mail")
    auditor = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"#{self.pk}"
