"""Phone numbers as people type them."""

import re
import unicodedata
from functools import lru_cache

import phonenumbers
from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

HOME = "MA"
SHAPE = re.compile(r"\+?[0-9]+")
SPACING = re.compile(r"[\s().\-/\u2010-\u2015]")
# Some countries, such as the United States, do not set their mobile numbers apart.
_MOBILE = (phonenumbers.PhoneNumberType.MOBILE, phonenumbers.PhoneNumberType.FIXED_LINE_OR_MOBILE)
# The library learns of new ranges late, so every ten-digit 06 or 07 number counts as a mobile.
_HOME_MOBILE = re.compile(r"\+212[67][0-9]{8}")


def normal_phone(text: str) -> str:
    """As `+212612345678`, or empty for none. Raises `ValidationError` with the cause.

    The library would also read letters as a keypad's digits, and pick a number out of a sentence.
    """
    visible = (c for c in text if unicodedata.category(c) != "Cf")
    digits = SPACING.sub("", "".join(str(unicodedata.decimal(c, c)) for c in visible))
    if not digits:
        return ""
    if re.fullmatch(r"[0-9,]+[eE]\+?[0-9]+", digits):
        raise ValidationError(_("Excel has rounded this phone number. Type it again, as text."))
    if number := SHAPE.fullmatch(digits) and _valid(digits):
        return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
    examples = {"home": "\u20660612345678\u2069", "abroad": "\u2066+33612345678\u2069"}
    raise ValidationError(
        _("This is not a phone number. Give one, such as %(home)s, or %(abroad)s from abroad.")
        % examples
    )


@lru_cache(maxsize=16)  # the foundation's own is on every page
def shown_phone(phone: str) -> str:
    """A stored number as one would dial it from Morocco, to be shown left to right."""
    if not SHAPE.fullmatch(phone) or (number := _valid(phone)) is None:
        return phone
    at_home = number.country_code == phonenumbers.country_code_for_region(HOME)
    ways = phonenumbers.PhoneNumberFormat
    return phonenumbers.format_number(number, ways.NATIONAL if at_home else ways.INTERNATIONAL)


def takes_texts(phone: str) -> bool:
    """Only a mobile does. A text to a premium number would pay whoever gave that number."""
    number = _valid(phone)
    if number is None:
        return False
    return _is_home_mobile(number) or phonenumbers.number_type(number) in _MOBILE


class PhoneField(forms.CharField):
    widget = forms.TextInput({"type": "tel", "dir": "ltr"})

    def to_python(self, value: str | None) -> str:
        return normal_phone(value or "")


def _valid(digits: str) -> phonenumbers.PhoneNumber | None:
    try:
        number = phonenumbers.parse(digits, HOME)
    except phonenumbers.NumberParseException:
        return None
    return number if _is_home_mobile(number) or phonenumbers.is_valid_number(number) else None


def _is_home_mobile(number: phonenumbers.PhoneNumber) -> bool:
    return bool(_HOME_MOBILE.fullmatch(f"+{number.country_code}{number.national_number}"))
