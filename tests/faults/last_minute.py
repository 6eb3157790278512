"""The real settings, with the clock stopped 30 seconds before the staged season closes."""

from datetime import UTC, datetime

from django.utils import timezone

from config.settings import *  # noqa: F403

timezone.now = lambda: datetime(2021, 5, 31, 22, 59, 30, tzinfo=UTC)
