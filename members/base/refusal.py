from collections.abc import Iterable

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _


class Refusal(Exception):
    """An action declined and changed nothing. Each message is translated and names a cause."""

    def __init__(self, *messages: object) -> None:
        self.messages = [str(message) for message in messages]
        super().__init__("\n".join(self.messages))


def refuse_if(causes: Iterable[object]) -> None:
    if found := list(causes):
        raise Refusal(*found)


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise Refusal(_("A written reason is required."))
    return reason.strip()


def validate(instance: Model) -> None:
    """Run a model's own validation, and refuse with each faulty field named."""
    try:
        instance.full_clean()
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in instance._meta.fields}
        raise Refusal(
            *(
                message if name == NON_FIELD_ERRORS else f"{labels[name]}: {message}"
                for name, messages in error.message_dict.items()
                for message in messages
            )
        ) from error
