from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation import engine
from allocation.models.frozen_week import FrozenWeek
from allocation.models.seat_table import LedgerLine, whole_line
from allocation.models.services import TRAITS
from allocation.models.stored_rules import rules_from_json
from members.base.season_keys import key_for
from members.models import Service
from members.register.foundation import year_label


class Run(models.Model):
    """One allocation with its rules frozen. Its decisions hold the frozen facts.

    It is written whole when the work ends; until then there is only a job.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        FAILED = "failed", _("Failed")
        DISCARDED = "discarded", _("Discarded")
        PUBLISHED = "published", _("Published")
        RETRACTED = "retracted", _("Retracted")

    season = models.ForeignKey(
        "allocation.Season", models.PROTECT, related_name="runs", verbose_name=_("season")
    )
    service = models.CharField(
        _("service"), max_length=10, choices=Service, default=Service.SUBSIDY
    )
    status = models.CharField(_("status"), max_length=10, choices=Status)
    started_by = models.CharField(_("started by"), max_length=150, blank=True)
    started_at = models.DateTimeField(_("started at"), default=timezone.now)
    seconds = models.FloatField(_("time taken (seconds)"))

    frozen_rules = models.JSONField()
    # [{member_number, subsidy_number or week, reason, author, created_at}]
    frozen_pins = models.JSONField()
    frozen_ledger = models.JSONField()  # `LedgerLine`s
    frozen_weeks = models.JSONField(default=list)  # `FrozenWeek`s
    # {code: id}. A run's records keep its codes, whatever the categories are called later.
    category_ids = models.JSONField(default=dict)
    inputs_digest = models.CharField(max_length=64)

    solver = models.CharField(_("solver"), max_length=20)
    solver_version = models.CharField(_("solver version"), max_length=40, blank=True)
    solver_status = models.CharField(_("solver status"), max_length=20)
    solver_seconds = models.FloatField()
    objective = models.BigIntegerField(_("objective"), null=True)
    variables = models.PositiveIntegerField(_("variables"))
    constraints = models.PositiveIntegerField(_("constraints"))
    checks = models.JSONField()  # [{name, passed, members}]
    sound = models.BooleanField(_("proved optimal and checked"))

    approved_by = models.CharField(_("approved by"), max_length=150, blank=True)
    approved_at = models.DateTimeField(_("approved at"), null=True)
    published_by = models.CharField(_("published by"), max_length=150, blank=True)
    published_at = models.DateTimeField(_("published at"), null=True)
    fingerprint = models.CharField(_("fingerprint"), max_length=64, blank=True)
    # The positions of the decisions whose file had been accepted when it was published.
    accepted_files = models.JSONField(default=list, db_default=[])
    added = models.PositiveIntegerField(_("subsidies added since"), default=0)
    retracted_by = models.CharField(_("retracted by"), max_length=150, blank=True)
    retracted_at = models.DateTimeField(_("retracted at"), null=True)
    retraction_reason = models.TextField(_("reason for retraction"), blank=True)

    class Meta:
        ordering = ("-id",)
        default_permissions = ("view",)
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        constraints = (
            models.UniqueConstraint(
                name="one_published_run_a_service",
                fields=("season", "service"),
                condition=Q(status="published"),
            ),
            models.CheckConstraint(
                name="an_unsound_run_is_failed", condition=Q(sound=True) | Q(status="failed")
            ),
        )

    def __str__(self) -> str:
        return self._named(year_label(self.rules.year, self.season.programme))

    @property
    def fixed_name(self) -> str:
        """Its name with the season's key, which stays when a programme is added or renamed."""
        return self._named(key_for(self.rules.year, self.season.programme))

    def _named(self, season: str) -> str:
        return TRAITS[self.service].run_title % {"number": self.pk, "year": season}

    @property
    def of_stays(self) -> bool:
        """Kept for released programs. Shared code asks the service's object instead."""
        return self.service == Service.RESORT

    @cached_property
    def weeks(self) -> dict[int, FrozenWeek]:
        """By id, in the order of centre, type and arrival."""
        return {week["id"]: FrozenWeek.from_json(week) for week in self.frozen_weeks}

    @property
    def units(self) -> int:
        return sum(week.units for week in self.weeks.values())

    @cached_property
    def rules(self) -> engine.Rules:
        return rules_from_json(self.frozen_rules)

    @cached_property
    def ledger(self) -> list[LedgerLine]:
        return [LedgerLine(**line) for line in self.frozen_ledger]

    def ledger_line(self, code: str) -> LedgerLine:
        return next(line for line in self.ledger if line.code == code)

    def ranked_in(self, code: str) -> LedgerLine:
        """The figures of the line in which this category's requests were ranked."""
        if self.rules.one_line:
            return whole_line(self.ledger, self.rules)
        return self.ledger_line(code)

    def category_name(self, code: str) -> str:
        """The code with the name that it had in this run. An appeal may bring another category."""
        names = [line.label for line in self.ledger if line.code == code]
        return " ".join((code, *names))

    @property
    def share_served(self) -> float | None:
        """In percent of the eligible requests."""
        return 100 * self.selected / self.eligible if self.eligible else None

    @property
    def requests(self) -> int:
        return sum(line.requests for line in self.ledger)

    @property
    def eligible(self) -> int:
        return sum(line.eligible for line in self.ledger)

    @property
    def selected(self) -> int:
        return sum(line.selected for line in self.ledger)

    @property
    def subsidies(self) -> int:
        """How many there are to fill today. A season with no limit has none."""
        return (self.rules.subsidies or 0) + self.added

    @property
    def filling_rate(self) -> float | None:
        """In percent."""
        offered = TRAITS[self.service].supply(self)
        return 100 * self.selected / offered if offered else None
