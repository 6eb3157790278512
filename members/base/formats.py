"""Numbers and times as the reader writes them. Files and commands keep the point."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache

from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import get_language, get_language_bidi


def decimal(number: object) -> str:
    """For a number that is already text, such as a score, with every digit kept."""
    return "" if number is None else str(number).replace(".", get_format("DECIMAL_SEPARATOR"))


def points(number: object) -> str:
    """As `decimal`, without the zeros that say nothing: a member reads 0.3, not 0.300000."""
    text = "" if number is None else str(number)
    text = decimal(text.rstrip("0").rstrip(".") if "." in text else text)
    # In Arabic, a minus sign would otherwise change sides.
    return left_to_right(text) if text.startswith("-") else text


def until(closes: datetime) -> str:
    """The last whole minute in time. "Before 10 January, 00:00" is read as "on the 10th"."""
    return _minute(closes.astimezone(UTC) - timedelta(minutes=1))


def since(opens: datetime) -> str:
    """The first whole minute in time."""
    return _minute(opens.astimezone(UTC) + timedelta(seconds=59))


def _minute(moment: datetime) -> str:
    return _written_minute(timezone.localtime(moment).replace(tzinfo=None), get_language())


@lru_cache(maxsize=256)
def _written_minute(local: datetime, language: str) -> str:
    """Every member reads the same few deadlines. `language`, the active one, keys the cache."""
    return date_format(local, get_format("DATETIME_FORMAT").removesuffix(":s"))


def left_to_right(text: str) -> str:
    """For a phone or account number, whose parts would run backwards in an Arabic sentence."""
    return f"\u2066{text}\u2069" if text and get_language_bidi() else text


def local_time(instant: int) -> str:
    return date_format(timezone.localtime(datetime.fromtimestamp(instant, UTC)), "DATETIME_FORMAT")
