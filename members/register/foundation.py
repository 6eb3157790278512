"""What every page shows of the foundation, and what it calls the site and a season.

A process reads the foundation once a minute.
"""

import time
from contextlib import suppress
from typing import NamedTuple

from django.db import Error
from django.utils.translation import gettext as _

from members.base.season_keys import SUMMER
from members.models import Foundation, Programme
from members.models.programme import programme_name


class _Kept(NamedTuple):
    until: float
    foundation: Foundation
    has_programmes: bool


KEPT_SECONDS = 60
_NOTHING_KEPT = _Kept(float("-inf"), Foundation(), False)
_kept = _NOTHING_KEPT


def stored_foundation() -> Foundation:
    return Foundation.objects.first() or Foundation()


def foundation() -> Foundation:
    return _fresh().foundation


def has_programmes() -> bool:
    return _fresh().has_programmes


def site_name() -> str:
    """What members read. Once there are programmes, the site is no longer the summer's alone."""
    return _("Social Benefits") if has_programmes() else _("Summer Subsidies")


def year_label(year: int | None, code: str = SUMMER, names: dict[str, str] | None = None) -> str:
    """What a reader calls a season: “Eid grant 2027”, “Summer 2027”, or “2027” while the summer
    is the only programme. A list passes `programme_names()`, and so makes no query for each row.
    """
    if not year:
        return ""
    if code == SUMMER and not has_programmes():
        return str(year)
    name = programme_name(code) if names is None else names.get(code, code)
    return f"{name} {year}"


def _fresh() -> _Kept:
    global _kept
    if time.monotonic() > _kept.until:
        with suppress(Error):  # An error page must not fail for its header or its footer.
            until = time.monotonic() + KEPT_SECONDS
            _kept = _Kept(until, stored_foundation(), Programme.objects.exists())
    return _kept


def forget_foundation() -> None:
    global _kept
    _kept = _NOTHING_KEPT
