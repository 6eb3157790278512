"""French writes "1er juin" but "2 juin". Django's `S` knows only English, and has no hook."""

from django.utils.dateformat import DateFormat
from django.utils.translation import get_language

_english = DateFormat.S


def _suffix(self: DateFormat) -> str:
    if get_language() == "fr":
        return "er" if self.j() == 1 else ""
    return _english(self)


DateFormat.S = _suffix  # type: ignore[method-assign]
