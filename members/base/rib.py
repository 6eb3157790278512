"""Moroccan bank accounts. A RIB has 24 digits, and as a number it divides by 97."""

import hashlib
import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from members.base.text import single_line, western

DIGITS, IBAN = 24, "MA64"
# Excel keeps 15 digits of a number, and shows the rest as an exponent or as zeros.
_EXPONENT = re.compile(r"\d([.,]\d+)?E\+?\d+")
_ZEROED = re.compile(r"0*\d{1,15}0{7,}")


def normal_rib(typed: str) -> str:
    """The 24 digits, or nothing for an empty text."""
    text = re.sub(r"[\s'’/-]", "", western(single_line(typed))).upper()
    digits = re.sub(r"^(RIB|IBAN):?", "", text).replace(".", "").removeprefix(IBAN)
    if not text or is_rib(digits):
        return digits
    if _EXPONENT.fullmatch(text) or (len(digits) > 20 and _ZEROED.fullmatch(digits)):
        raise rounded()
    if not (digits.isascii() and digits.isdecimal()):
        raise ValidationError(_("Write the 24 digits of the RIB, or the IBAN that starts MA64."))
    if len(digits) != DIGITS:
        message = _("A RIB has 24 digits, and this has %(count)s.")
        raise ValidationError(message % {"count": len(digits)})
    raise ValidationError(_("A digit of this RIB is wrong: its last two do not match the rest."))


def is_rib(digits: str) -> bool:
    return bool(re.fullmatch("[0-9]{24}", digits)) and int(digits) % 97 == 0 and int(digits) > 0


def rounded() -> ValidationError:
    return ValidationError(
        _("The spreadsheet has rounded this RIB. Format the column as text, and type it again.")
    )


def validate_rib(stored: str) -> None:
    if normal_rib(stored) != stored:
        raise ValidationError(_("Write the 24 digits of the RIB, or the IBAN that starts MA64."))


def masked(rib: str) -> str:
    return rib and f"••••{rib[-4:]}"


def marked(rib: str) -> str | None:
    """For the trail: masked, with a hash too short to reveal the RIB but enough to check it."""
    return f"{masked(rib)} #{hashlib.sha256(rib.encode()).hexdigest()[:5]}" if rib else None
