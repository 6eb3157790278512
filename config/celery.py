"""The Celery application: `celery -A config.celery worker`."""

import os

from celery import Celery, signals
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["embedded"] = "config.embedded_queue:Transport"
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
app = Celery("subsidies")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.steps["worker"].add("members.tasks.worker:WatchStep")
app.set_default()


@signals.setup_logging.connect
def keep_our_logging(**kwargs: object) -> None:
    """With a receiver here, Celery leaves the `LOGGING` setting in force."""
