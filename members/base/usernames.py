"""User names that are set aside."""

import unicodedata
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MEMBER_PREFIX = "member:"  # no form accepts a colon in a staff name


def is_reserved(username: str) -> bool:
    """The demo's names, anywhere but in the demo."""
    plain = unicodedata.normalize("NFKC", username).casefold()
    return plain.startswith("demo-") and not settings.DEMO


def validate_name(username: str) -> None:
    if is_reserved(username):
        raise ValidationError(_("Names that start with “demo-” are kept for the demonstration."))


def refuse_reserved_name(instance: Any, **kwargs: object) -> None:
    validate_name(instance.username)
