from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.models.services import TRAITS
from members.base.season_keys import SUMMER, SeasonKey, has_key, key_for
from members.models import Category, Service
from members.models.register import YEARS, programme_field
from members.register.foundation import has_programmes, year_label

if TYPE_CHECKING:
    from allocation.models.run import Run


class Scoring(models.TextChoices):
    POINTS = "points", _("Points: the five parts are added up")
    STRICT = "strict", _("Strict: each criterion beats all later ones")


class Surplus(models.TextChoices):
    PROPORTIONAL = "proportional", _("In proportion to the quotas")
    EQUAL = "equal", _("In equal parts")
    MERIT = "merit", _("To the best remaining requests")


class Phase(models.TextChoices):
    DRAFT = "draft", _("Draft")
    OPEN = "open", _("Open")
    CLOSED = "closed", _("Closed")
    ALLOCATED = "allocated", _("Allocated")
    PUBLISHED = "published", _("Published")
    CANCELLED = "cancelled", _("Cancelled")


def plausible_time(moment: datetime) -> None:
    if not 1970 < moment.year <= 2200:
        raise ValidationError(_("The year %(year)s is out of range."), params={"year": moment.year})


POINTS = [MaxValueValidator(10_000)]


PAYMENT_TERMS = ("pay_by", "how_to_pay", "how_to_pay_fr", "how_to_pay_ar")
ASKING_KEYS = ("questions", "documents")  # Stored criteria have them only when they are not empty.


class SeasonQuerySet(models.QuerySet["Season"]):
    def with_key(self, *keys: SeasonKey | None) -> "SeasonQuerySet":
        """The one look-up of seasons by their keys. What is not a key finds nothing."""
        return self.filter(has_key("year", *keys))

    def asking(self) -> "SeasonQuerySet":
        """Those for which `Season.asks` is true."""
        return self.filter(criteria__has_any_keys=ASKING_KEYS)


class Season(models.Model):
    year = models.PositiveSmallIntegerField(_("year"), validators=YEARS)
    programme = programme_field()
    subsidies = models.PositiveIntegerField(
        _("number of subsidies"), null=True, blank=True, validators=[MaxValueValidator(10_000_000)]
    )
    opens = models.DateTimeField(_("requests open"), validators=[plausible_time])
    closes = models.DateTimeField(
        _("requests close"),
        help_text=_("A request sent at this very second is too late."),
        validators=[plausible_time],
    )
    scoring = models.CharField(
        _("scoring scheme"), max_length=10, choices=Scoring, default=Scoring.POINTS
    )
    surplus = models.CharField(
        _("surplus rule"),
        max_length=15,
        choices=Surplus,
        default=Surplus.PROPORTIONAL,
        help_text=_("Who gets the seats that a category has too few requests for."),
    )
    points_per_year = models.PositiveIntegerField(
        _("points for each year waited"), default=10, validators=POINTS
    )
    points_married = models.PositiveIntegerField(
        _("points if married"), default=3, validators=POINTS
    )
    points_unmarried = models.PositiveIntegerField(
        _("points if single, divorced or widowed"), default=2, validators=POINTS
    )
    points_per_child = models.PositiveIntegerField(
        _("points for each child"), default=2, validators=POINTS
    )
    age_cap = models.PositiveSmallIntegerField(
        _("age cap"), default=65, validators=[MinValueValidator(1), MaxValueValidator(150)]
    )
    count_all_children = models.BooleanField(
        _("count the children of unmarried members too"), default=False
    )
    amount = models.DecimalField(
        _("amount per subsidy (MAD)"),
        max_digits=10,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    # The season's own criteria, as `Criteria.to_json` gives them. Without them `scoring` applies.
    criteria = models.JSONField(_("criteria"), null=True, blank=True, editable=False)
    # The criteria that directors are working on. They bear on nothing until they are adopted.
    criteria_draft = models.JSONField(null=True, blank=True, editable=False)
    budget = models.DecimalField(
        _("budget (MAD)"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        help_text=_("It selects nobody. Going past it needs a director's written reason."),
        validators=[MinValueValidator(Decimal(0))],
    )
    needs_approval = models.BooleanField(
        _("publishing needs a second person's approval"), default=False
    )
    offer_days = models.PositiveSmallIntegerField(
        _("days to accept an award"),
        null=True,
        blank=True,
        help_text=_("Leave it empty, and every award counts as accepted."),
        validators=[MinValueValidator(1), MaxValueValidator(365)],
    )
    documents_due = models.DateField(_("documents due by"), null=True, blank=True)
    results_expected = models.DateField(_("results expected on"), null=True, blank=True)
    payment_expected = models.DateField(_("payment expected on"), null=True, blank=True)
    # How and by when to pay for a stay.
    pay_by = models.DateField(
        _("pay by"),
        null=True,
        blank=True,
        help_text=_("A stay that begins sooner, or is given later, is paid by its arrival."),
    )
    how_to_pay = models.TextField(_("how to pay"), max_length=1000, blank=True, default="")
    how_to_pay_fr = models.TextField(
        _("how to pay, in French"), max_length=1000, blank=True, default=""
    )
    how_to_pay_ar = models.TextField(
        _("how to pay, in Arabic"), max_length=1000, blank=True, default=""
    )
    # Who asked to lift the need for approval, as `actor_name` gives it. A second person must agree.
    waiver = models.JSONField(null=True, blank=True, editable=False)
    # From then on, nothing more is published in this season.
    cancelled_at = models.DateTimeField(_("cancelled at"), null=True, blank=True, editable=False)
    cancellation_reason = models.TextField(_("reason"), blank=True, editable=False, default="")

    objects = SeasonQuerySet.as_manager()

    class Meta:
        ordering = ("-year", "-opens", "-id")
        verbose_name = _("season")
        verbose_name_plural = _("seasons")
        permissions = (
            ("run_season", "Can make and discard draft runs"),
            ("publish_season", "Can approve, publish and retract"),
            ("audit_season", "Can read the auditors' pages"),
        )
        constraints = (
            models.UniqueConstraint(name="one_season_a_year", fields=("year", "programme")),
            models.CheckConstraint(
                name="closes_after_it_opens",
                condition=Q(closes__gt=F("opens")),
                violation_error_message=_("The request window must close after it opens."),
            ),
        )

    def __str__(self) -> str:
        return self.key

    @property
    def key(self) -> str:
        """What names the season in addresses, commands, files and the trail."""
        return key_for(self.year, self.programme)

    @property
    def label(self) -> str:
        """What a reader calls it, where a sentence says which season."""
        return year_label(self.year, self.programme)

    def label_among(self, names: dict[str, str]) -> str:
        """The label without a query, for a list that has read `programme_names()`."""
        return year_label(self.year, self.programme, names)

    def of_its_programme(self) -> SeasonQuerySet:
        """Earlier and later seasons are always those of one programme."""
        return Season.objects.filter(programme=self.programme)

    def published_run(self, service: str = Service.SUBSIDY) -> "Run | None":
        return self.runs.filter(status="published", service=service).first()

    def current_run(self, service: str = Service.SUBSIDY) -> "Run | None":
        """The published run or, before there is one, the latest draft."""
        drafts = self.runs.filter(status="draft", service=service)
        return self.published_run(service) or drafts.first()

    @property
    def no_limit(self) -> bool:
        """Whether everyone who is eligible is selected."""
        return self.subsidies is None

    @property
    def awaits_weeks(self) -> bool:
        """Whether it is a programme's season of stays alone that has no weeks to offer yet."""
        return self.programme != SUMMER and self.subsidies == 0 and not self.has_stays()

    @property
    def own_amounts(self) -> bool:
        """Whether the criteria give each member an amount, in place of the season's one."""
        return bool(self.criteria and self.criteria.get("amount"))

    @property
    def asks(self) -> bool:
        """Whether it asks questions or for documents, so that each request has a file."""
        return any(key in (self.criteria or {}) for key in ASKING_KEYS)

    @property
    def last_day(self) -> date:
        """The last day on which a request can be sent."""
        last_second = self.closes - timedelta(seconds=1)
        return timezone.localdate(last_second, timezone.get_default_timezone())

    @property
    def documents_due_by(self) -> date:
        return max(self.documents_due or self.last_day, self.last_day)

    def has_stays(self) -> bool:
        return self.residences.exists()

    def services(self) -> list[str]:
        """Those that it hands out."""
        return [service for service in Service if TRAITS[service].is_offered(self)]

    def service_deciding(self, asked: str) -> str:
        """The service whose run answers a request."""
        return asked if TRAITS[asked].has_own_run(self) else Service.SUBSIDY

    @property
    def title(self) -> str:
        if self.programme != SUMMER or has_programmes():
            return self.label
        return _("The %(year)s season") % {"year": self.year}

    def phase(self, service: str | None = None) -> Phase:
        """Follows from the clock and the runs, which `prefetch_related("runs")` may supply.

        Without a service, it is that of whichever is further on.
        """
        statuses = {run.status for run in self.runs.all() if service in (None, run.service)}
        now = timezone.now()
        if "published" in statuses:
            return Phase.PUBLISHED
        if self.cancelled_at:
            return Phase.CANCELLED
        if now < self.opens:
            return Phase.DRAFT
        if now < self.closes:
            return Phase.OPEN
        return Phase.ALLOCATED if "draft" in statuses else Phase.CLOSED


class CategoryShare(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="shares")
    category = models.ForeignKey(Category, models.PROTECT, verbose_name=_("category"))
    percent = models.DecimalField(_("share (%)"), max_digits=5, decimal_places=2)

    class Meta:
        ordering = ("category__position", "category_id")
        default_permissions = ()
        verbose_name = _("category share")
        verbose_name_plural = _("category shares")
        constraints = (
            models.UniqueConstraint(name="one_share_a_category", fields=("season", "category")),
            models.CheckConstraint(name="share_is_a_percent", condition=Q(percent__range=(0, 100))),
        )

    def __str__(self) -> str:
        return f"{self.category.code} {self.percent} %"
