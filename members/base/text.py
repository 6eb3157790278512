"""Comparing names as people type them."""

import re
import unicodedata

# Decomposition already takes the hamza and madda off their seats; these variants remain.
_VARIANTS = str.maketrans(
    {"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ٱ": "ا", "ـ": None, "ء": None, "œ": "oe", "æ": "ae"}
    | {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}
)
_NOT_A_LETTER = re.compile(r"[\W_]+")


def fold(text: str) -> str:
    """Letters and digits alone, without case, accents, spacing or Arabic spelling variants."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).casefold().translate(_VARIANTS)
    return _NOT_A_LETTER.sub("", text.lower())


def search_key(member_number: str, name: str) -> str:
    return f"{fold(member_number)} {fold(name)}"
