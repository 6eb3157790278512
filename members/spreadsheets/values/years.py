"""A year where a date is expected."""

import re
from datetime import date

from django.utils.translation import gettext_lazy as _

from members.base.text import western
from members.spreadsheets.values.cells import Cell, tidy

STAND_INS = {"01-01": _("1 January"), "07-01": _("1 July"), "12-31": _("31 December")}
_BLANK = r"(?:00?|xx?|\?\??|--|\.\.|\*\*|__)"
_YEAR_ALONE = re.compile(
    rf"""(?:(?:née?\ )?(?:en|vers|in|circa|c\.|présumée?(?:\ en)?|سنة|عام|حوالي)\ ?
        | {_BLANK}[-/.\ ]{_BLANK}[-/.\ ] | ')?
    ((?:19|20)[0-9][0-9]) (?:[.,]0+ | [-/.]{_BLANK}[-/.]{_BLANK} | \ \(?présumée?\)?)?""",
    re.IGNORECASE | re.VERBOSE,
)
# The days from which spreadsheets count: most of them, and older ones on a Mac.
_DAYS_ZERO = (date(1899, 12, 30), date(1904, 1, 1))


def year_alone(cell: Cell) -> int | None:
    """1963, “vers 1963”, “00/00/1963”."""
    found = _YEAR_ALONE.fullmatch(western(tidy(cell)))
    return int(found[1]) if found else None


def year_typed_as(day: date) -> int | None:
    """1960, typed in a date cell, is taken as a count of days and becomes 13 May 1905."""
    counts = ((day - zero).days for zero in _DAYS_ZERO if day.year < 1910)
    return next((count for count in counts if 1900 < count <= 2100), None)
