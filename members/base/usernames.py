"""Rules about user names: some are set aside, and none may be its account's password."""

import unicodedata
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from members.base.refusal import Refusal
from members.base.text import fold

MEMBER_PREFIX = "member:"  # no form accepts a colon in a staff name
_NAME_AS_PASSWORD = gettext_lazy("The password cannot be the name or number that you sign in with.")


def is_reserved(username: str) -> bool:
    """The demo's names, anywhere but in the demo."""
    plain = unicodedata.normalize("NFKC", username).casefold()
    return plain.startswith("demo-") and not settings.DEMO


def validate_name(username: str) -> None:
    if is_reserved(username):
        raise ValidationError(_("Names that start with “demo-” are kept for the demonstration."))


def refuse_reserved_name(instance: Any, **kwargs: object) -> None:
    validate_name(instance.username)


def refuse_name_as_password(password: str, name: str) -> None:
    if name and fold(password) == fold(name):
        raise Refusal(_NAME_AS_PASSWORD)


def sign_in_name(user: Any) -> str:
    """A member signs in with their number, and staff with a user name."""
    member = getattr(user, "member", None)
    return str(member.member_number if member else user.username)


class OwnNameValidator:
    """`refuse_name_as_password` for `AUTH_PASSWORD_VALIDATORS`, which `createsuperuser` runs."""

    def validate(self, password: str, user: Any = None) -> None:
        try:
            refuse_name_as_password(password, sign_in_name(user) if user else "")
        except Refusal as refusal:
            raise ValidationError(str(refusal)) from None

    def get_help_text(self) -> str:
        return str(_NAME_AS_PASSWORD)
