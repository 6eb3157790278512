"""The grid's fields. Most have no visible label, so each carries its own."""

from decimal import Decimal

from django import forms
from django.utils.translation import gettext as _

from allocation.results.stays.inventory import MOST_BEDS, MOST_NIGHTS, MOST_UNITS, Key
from allocation.results.stays.names import LONGEST_NAME
from members.admin.number_fields import DecimalNumberField, WholeNumberField
from members.base.refusal import Refusal


def _count(label: str, least: int, most: int, initial: int | None, required: bool) -> forms.Field:
    field = WholeNumberField(
        label=label, initial=initial, required=required, min_value=least, max_value=most
    )
    field.widget.attrs["aria-label"] = label
    return field


def units(label: str, initial: int | None) -> forms.Field:
    return _count(label, 0, MOST_UNITS, initial, required=False)


def nights(label: str, initial: int) -> forms.Field:
    return _count(label, 1, MOST_NIGHTS, initial, required=True)


def beds(label: str, initial: int | None) -> forms.Field:
    return _count(label, 1, MOST_BEDS, initial, required=initial is not None)


def name(label: str, required: bool) -> forms.Field:
    widget = forms.TextInput({"dir": "auto"})
    return forms.CharField(label=label, max_length=LONGEST_NAME, required=required, widget=widget)


def price(label: str, found: set[str | None]) -> forms.Field:
    """Where the weeks' prices differ it starts empty, and leaves them alone unless it is filled."""
    only = next(iter(found)) if len(found) == 1 else None
    hint = {"placeholder": _("varies")} if len(found) > 1 else {}
    field = DecimalNumberField(
        label=label,
        min_value=0,
        max_digits=10,
        decimal_places=2,
        required=False,
        initial=Decimal(only) if only else None,
    )
    field.widget.attrs |= {"aria-label": label} | hint
    return field


def twice(key: Key) -> Refusal:
    return Refusal(_("%(week)s is there twice.") % {"week": key})
