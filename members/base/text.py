"""Tidying and comparing text as people type it."""

import re
import unicodedata

# Decomposition already takes the hamza and madda off their seats; these variants remain.
_VARIANTS = str.maketrans(
    {"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ٱ": "ا", "ـ": None, "ء": None, "œ": "oe", "æ": "ae"}
    | {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}
)
_NOT_A_LETTER = re.compile(r"[\W_]+")
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_SHAPED_ARABIC = re.compile("[\ufb50-\ufdff\ufe70-\ufefc]+")  # as pasted from a PDF
_DIGITS = str.maketrans(
    {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0, 0xFF10) for digit in range(10)}
    | {"٫": ".", "٬": ","}
)


def fold(text: str) -> str:
    """Letters and digits alone, without case, accents, spacing or Arabic spelling variants."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).casefold().translate(_VARIANTS)
    return _NOT_A_LETTER.sub("", text.lower())


def search_key(member_number: str, name: str) -> str:
    return f"{fold(member_number)} {fold(name)}"


def single_line(text: str) -> str:
    """The text with single spaces, plain Arabic letters and no invisible marks."""
    text = _SHAPED_ARABIC.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def western(text: str) -> str:
    """With the digits 0 to 9."""
    return text if text.isascii() else text.translate(_DIGITS)
