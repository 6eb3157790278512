"""Text that was once opened in the wrong code page, and saved that way."""

import re
from contextlib import suppress
from functools import lru_cache

_UNUSUAL = re.compile("[^\0-\x7féèêëàâçîïôùûüÉ°’\u0621-\u0652]|[A-Za-z][ء-ي]|[ء-ي][A-Za-z]")
_FOREIGN = re.compile(
    "[^\0-\x7f\xa0-\u017f\u0600-\u06ff\u2000-\u206f€\ufb50-\ufdff\ufe70-\ufeff\ufffd]"
)
# ftfy knows neither the Arabic pages, nor Arabic seen through the pages of DOS or Mac.
_PAGES = ("sloppy-windows-1252", "sloppy-windows-1256", "mac-roman", "cp850", "cp720")
_LETTER = "[\xc1-\xdf\xe1\xe3-\xe6\xec\xed\xf0-\xf3\xf5\xf6\xf8\xfa]"  # Arabic, in Windows-1256
_ARABIC_AS_WESTERN = re.compile(
    rf"(?<![A-Za-z\xc0-\xff]){_LETTER}{{2,}}+"
    rf"(?:[ ¡¿º]+{_LETTER}++(?![A-Za-z]))*+(?![A-Za-z\xc0-\xff])"
)
_CAPITAL_AS_ARABIC = re.compile("(?<=[A-Z])[آابةتثخدش]|[آابة](?=[A-Za-z])")


def repaired(text: str) -> str:
    return _repaired(text) if _UNUSUAL.search(text) else text


@lru_cache(1024)
def _repaired(text: str) -> str:
    for _layer in range(3):  # a file can go through it more than once
        if (better := _from_utf8(text)) == text:
            break
        text = better
    text = _ARABIC_AS_WESTERN.sub(lambda run: run[0].encode("cp1252").decode("cp1256"), text)
    if not re.search("[ء-ي]{2}", text):  # “BELMةKI”: Windows-1256 has no capitals with accents
        text = _CAPITAL_AS_ARABIC.sub(lambda one: one[0].encode("cp1256").decode("cp1252"), text)
    return text


def _from_utf8(text: str) -> str:
    """Only a reading in Latin or Arabic letters is believed."""
    import ftfy  # slow to load, and few files need it; it also registers the sloppy code pages

    for page in _PAGES:
        with suppress(UnicodeError):
            if not _FOREIGN.search(better := text.encode(page).decode()):
                return better
    # Text that is garbled only in part, or has lost a byte on the way.
    better = ftfy.fix_encoding(text)
    return better if set(_FOREIGN.findall(better)) <= set(text) else text
