"""What a text message costs. Gateways charge by the part (3GPP TS 23.038 and 23.040).

A part holds 160 letters of the GSM alphabet. A single letter from outside it makes that 70.
"""

import math
import unicodedata

_GSM = set(
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_GSM_DOUBLE = set("^{}\\[~]|€")  # Each of these takes the room of two letters.
_LOOKALIKES = {
    **dict.fromkeys("’‘", "'"),
    **dict.fromkeys("«»“”", '"'),
    **dict.fromkeys("·–—", "-"),
    "•": "*",
    "œ": "oe",
    "Œ": "OE",
}


def in_gsm_alphabet(text: str) -> str:
    """With `’` as `'` and `ê` as `e`. A text that has no such spelling, as in Arabic, is kept."""
    plain = "".join(map(_nearest, text))
    return plain if _is_gsm(plain) else text


def parts_of(text: str) -> int:
    """The parts of a longer text are smaller, since each says how to join them."""
    if _is_gsm(text):
        length, alone, joined = len(text) + sum(c in _GSM_DOUBLE for c in text), 160, 153
    else:
        length, alone, joined = len(text.encode("utf-16-le")) // 2, 70, 67
    return 1 if length <= alone else math.ceil(length / joined)


def _is_gsm(text: str) -> bool:
    return set(text) <= _GSM | _GSM_DOUBLE


def _nearest(letter: str) -> str:
    if _is_gsm(letter):
        return letter
    if letter in _LOOKALIKES:
        return _LOOKALIKES[letter]
    # Decomposing parts a letter from its accent, and makes a no-break space an ordinary one.
    pieces = unicodedata.normalize("NFKD", letter)
    return "".join(piece for piece in pieces if unicodedata.category(piece) not in ("Mn", "Cf"))
