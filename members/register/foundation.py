"""The foundation's name and contact, which every page shows, at the cost of one query a minute."""

import time
from contextlib import suppress

from django.db import Error

from members.models import Foundation

KEPT_SECONDS = 60
_kept = (float("-inf"), Foundation())


def stored_foundation() -> Foundation:
    return Foundation.objects.first() or Foundation()


def foundation() -> Foundation:
    global _kept
    if time.monotonic() > _kept[0]:
        with suppress(Error):  # an error page must not fail for its footer
            _kept = (time.monotonic() + KEPT_SECONDS, stored_foundation())
    return _kept[1]


def forget_foundation() -> None:
    global _kept
    _kept = (float("-inf"), Foundation())
