from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Job(models.Model):
    """Work for the Celery worker. This row is the truth; the queue's message only points to it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    ACTIVE = (State.QUEUED, State.RUNNING)

    kind = models.CharField(_("task"), max_length=40)
    key = models.CharField(max_length=100)  # one unfinished job a kind and key
    arguments = models.JSONField(default=dict)
    # A handler may put `url` here: the page that shows what the job made.
    result = models.JSONField(default=dict)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.QUEUED)
    percent = models.PositiveSmallIntegerField(_("progress"), default=0)
    step = models.TextField(blank=True)
    error = models.TextField(_("cause"), blank=True)
    # Rises at each claim, so a worker that was given up for dead cannot finish the job late.
    attempt = models.PositiveIntegerField(default=0)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("by")
    )
    language = models.CharField(max_length=10)
    created_at = models.DateTimeField(_("time"), default=timezone.now)
    heartbeat_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-id",)
        default_permissions = ("view",)
        verbose_name = _("background job")
        verbose_name_plural = _("background jobs")
        constraints = (
            models.UniqueConstraint(
                name="one_unfinished_job",
                fields=("kind", "key"),
                condition=Q(state__in=("queued", "running")),
            ),
        )

    def __str__(self) -> str:
        return f"#{self.pk}"

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE


class Schedule(models.Model):
    """When a periodic task is next due. A worker claims the task by moving that time."""

    name = models.CharField(max_length=200, primary_key=True)
    due_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class Worker(models.Model):
    name = models.CharField(max_length=200, primary_key=True)
    seen_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
