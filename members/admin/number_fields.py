"""Form fields that read a number as the importers do.

They are text inputs, because a browser's number input drops commas and Arabic digits as they are
typed, so that `2,5` arrives as 25.
"""

from decimal import Decimal
from typing import Any

from django import forms

from members.base import formats
from members.spreadsheets.values.numbers import is_whole, readings, without_unit
from members.spreadsheets.values.widgets import two_readings


class _NumberInput(forms.TextInput):
    def format_value(self, value: Any) -> str | None:
        if isinstance(value, Decimal):
            return formats.decimal(f"{value:f}")
        return super().format_value(value)


class _TypedNumber(forms.IntegerField):
    widget = _NumberInput
    _keyboard = "numeric"

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # From right to left, 6 500 would show as 500 6.
        attributes = {"autocomplete": "off", "dir": "ltr"}
        # A phone's keypad has no minus sign, so it suits only a number that cannot be negative.
        if isinstance(self.min_value, int | Decimal) and self.min_value >= 0:
            attributes["inputmode"] = self._keyboard
        return attributes

    def has_changed(self, initial: Any, data: Any) -> bool:
        """Numbers are compared, however each is written."""
        try:
            return not self.disabled and self.to_python(initial) != self.to_python(data)
        except forms.ValidationError:
            return True

    def _read(self, value: Any) -> Decimal | None:
        if value is None or not str(value).strip():
            return None
        if isinstance(value, int | Decimal):
            return Decimal(value)
        if not (found := readings(without_unit(value))):
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid")
        possible = [number for number in found if self._can_be(number)]
        if len(possible) > 1:
            raise forms.ValidationError(str(two_readings(*possible)), code="invalid")
        # Where no reading fits, the field's validators name the limit that it passes.
        return (possible or found)[0]

    def _can_be(self, number: Decimal) -> bool:
        least: Any = self.min_value
        most: Any = self.max_value
        return (least is None or least <= number) and (most is None or number <= most)


class WholeNumberField(_TypedNumber):
    def to_python(self, value: Any) -> int | None:
        if (number := self._read(value)) is None:
            return None
        if not is_whole(number):
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid")
        return int(number)

    def _can_be(self, number: Decimal) -> bool:
        return is_whole(number) and super()._can_be(number)


class DecimalNumberField(_TypedNumber, forms.DecimalField):
    _keyboard = "decimal"

    def to_python(self, value: Any) -> Any:
        return self._read(value)


def as_number_field(field: forms.Field) -> forms.Field:
    """This module's equivalent of one of Django's number fields. Any other field is kept."""
    if isinstance(field, _TypedNumber) or not isinstance(field, forms.IntegerField):
        return field
    names = ("label", "help_text", "required", "initial", "min_value", "max_value")
    options = {name: getattr(field, name) for name in names}
    if isinstance(field, forms.DecimalField):
        places = field.decimal_places
        return DecimalNumberField(max_digits=field.max_digits, decimal_places=places, **options)
    return WholeNumberField(**options)
