"""A season's key, which names it in addresses, commands, files and the trail.

A key is the digits of the season's year. Only this module relies on that.
"""

import re
from typing import TypeAlias

from django.db.models import CharField, Q
from django.db.models.functions import Cast

# Released functions call this argument `year`, and take a number in place of its digits.
SeasonKey: TypeAlias = str | int

_PATTERN = "[0-9]{1,9}"


def key_for(year: int | None) -> str:
    """The key under which a record knows its season. It is empty for a record of no season."""
    return str(year) if year else ""


def year_in(key: SeasonKey | None) -> int | None:
    """None for anything that is not a key."""
    return int(str(key)) if re.fullmatch(_PATTERN, str(key)) else None


def has_key(year_field: str, *keys: SeasonKey | None) -> Q:
    """A condition that holds for the rows of these seasons, given the field with their year."""
    years = [year for key in keys if (year := year_in(key)) is not None]
    return Q(**{f"{year_field}__in": years})


def key_in_query(year_field: str) -> Cast:
    """The key as a column of a query, as in `values_list(key_in_query("season__year"))`."""
    return Cast(year_field, CharField())


class SeasonKeyConverter:
    """`<season:year>` in an address."""

    regex = _PATTERN

    def to_python(self, value: str) -> str:
        return str(year_in(value))

    def to_url(self, value: SeasonKey) -> str:
        return str(value)
