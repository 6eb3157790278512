"""The entry point of `manage.py` and of the installed `subsidies` command."""

import io
import os
import sys

from config.environment import data_dir
from config.version import VERSION

# What could lead the demo to real data, real mailboxes or a real site's keys.
REAL_SITE = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "SMS_URL",
    "SECRET_KEY",
    "SECRET_KEY_FALLBACKS",
    "SITE_URL",
    "DEBUG",
    "HTTPS",
    "ALLOWED_HOSTS",
    "REQUIRE_SECOND_FACTOR",
)


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        sys.stdout.write(f"{VERSION}\n")  # Django would give its own.
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Commands print names in three languages, which an ASCII locale, such as cron's, lacks.
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if sys.argv[1:2] == ["demo"]:
        _enter_demo()
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)


def _enter_demo() -> None:
    """Settings are read once, so the demo has to move to its own folder before Django starts."""
    for name in REAL_SITE:
        os.environ.pop(name, None)
    os.environ.update(DATA_DIR=str(data_dir() / "demo"), SUBSIDIES_DEMO="true")
