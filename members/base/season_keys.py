"""A season's key, which names it in addresses, commands, files and the trail.

A key is the digits of the season's year. The tables store the year, and this module converts.
"""

import re
from typing import TypeAlias

from django.db.models import Q

from members.base.text import western

# Released functions call this argument `year`, and take a number in place of its digits.
SeasonKey: TypeAlias = str | int

_PATTERN = "[0-9]{1,9}"


def key_for(year: int | None) -> str:
    """The key under which a record knows its season. It is empty for a record of no season."""
    return str(year) if year else ""


def year_in(key: SeasonKey | None) -> int | None:
    """None for anything that is not a key. A key may be typed in any script's digits."""
    text = western(str(key))
    return int(text) if re.fullmatch(_PATTERN, text) else None


def has_key(year_field: str, *keys: SeasonKey | None) -> Q:
    """A condition that holds for the rows of these seasons, given the field with their year."""
    years = [year for key in keys if (year := year_in(key)) is not None]
    return Q(**{f"{year_field}__in": years})


class SeasonKeyConverter:
    """`<season:year>` in an address."""

    regex = "[0-9]+"

    def to_python(self, value: str) -> str:
        if (year := year_in(value)) is None:
            raise ValueError(value)  # Django then answers that there is no such page.
        return key_for(year)

    def to_url(self, value: SeasonKey) -> str:
        return str(value)
