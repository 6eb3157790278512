"""Numbers and times as the reader writes them. Files and commands keep the point."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import get_language_bidi


def decimal(number: object) -> str:
    """For a number that is already text, such as a score, with every digit kept."""
    return "" if number is None else str(number).replace(".", get_format("DECIMAL_SEPARATOR"))


def until(closes: datetime) -> str:
    """The last moment in time. "Before 10 January, 00:00" is read as "on the 10th"."""
    last = timezone.localtime(closes.astimezone(UTC) - timedelta(seconds=1))
    return date_format(
        last, get_format("DATETIME_FORMAT").removesuffix("" if closes.second else ":s")
    )


def left_to_right(text: str) -> str:
    """For a phone or account number, whose parts would run backwards in an Arabic sentence."""
    return f"\u2066{text}\u2069" if text and get_language_bidi() else text


def local_time(instant: int) -> str:
    return date_format(timezone.localtime(datetime.fromtimestamp(instant, UTC)), "DATETIME_FORMAT")
