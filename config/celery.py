"""The Celery application: `celery -A config.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
app = Celery("subsidies")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
