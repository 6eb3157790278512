"""The layout of a batch's files, with a sample that follows each edit."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from allocation.actions.money.bank_files import PERMISSION, layout_faults, set_bank_layout
from allocation.files.bank_layout import (
    BATCH_FIELDS,
    ENCODINGS,
    FIELDS,
    LINES,
    MOST_FIELDS,
    Field,
    Layout,
)
from allocation.files.batches import FIXED_WIDTH, sample_file
from members.admin.number_fields import WholeNumberField
from members.admin.pages import Link, actor_of, form_page, page, posted, url
from members.base.rib import normal_rib

CHOICES = {
    "": "–",
    "member_number": _("Member number"),
    "name": _("Name"),
    "rib": _("Bank account (RIB)"),
    "amount": _("Amount"),
    "iban": "IBAN",
    "reference": _("Reference of the transfer"),
}
_COLUMNS = [f"c{index}" for index in range(len(CHOICES) - 1)]
_OPTIONS = ("latin_names", "fixed_width", "encoding", "payer_name", "payer_rib")


class LayoutForm(forms.Form):
    latin_names = forms.BooleanField(
        label=_("Write names in Latin capitals, without accents"),
        help_text=_(
            "A name in Arabic script cannot be written so. It is listed before each batch."
        ),
        required=False,
    )
    fixed_width = forms.BooleanField(label=_("Also make a fixed-width file"), required=False)
    encoding = forms.ChoiceField(label=_("Encoding"), choices=ENCODINGS, required=False)
    payer_name = forms.CharField(label=FIELDS["payer_name"], max_length=200, required=False)
    payer_rib = forms.CharField(
        label=FIELDS["payer_rib"],
        max_length=60,
        required=False,
        widget=forms.TextInput({"dir": "ltr", "inputmode": "numeric"}),
    )

    def __init__(self, data: Any) -> None:
        layout = Layout.current()
        super().__init__(data, initial={name: getattr(layout, name) for name in _OPTIONS})
        self.initial.update(zip(_COLUMNS, layout.columns, strict=False))
        for number, name in enumerate(_COLUMNS, 1):
            label = _("Column %(number)s") % {"number": number}
            self.fields[name] = forms.ChoiceField(label=label, choices=CHOICES, required=False)
        for line in LINES:
            choices = {"": "–", **(FIELDS if line == "transfer" else BATCH_FIELDS)}
            for name, width, text in _rows_of(line):
                self.fields[name] = forms.ChoiceField(
                    label=_("Content"), choices=choices, required=False
                )
                self.fields[width] = WholeNumberField(label=_("Width"), required=False)
                self.fields[text] = forms.CharField(
                    label=_("Fixed text"), max_length=200, required=False, strip=False
                )
            for names, field in zip(_rows_of(line), getattr(layout, line), strict=False):
                self.initial.update(zip(names, field, strict=True))

    def clean_payer_rib(self) -> str:
        return normal_rib(self.cleaned_data["payer_rib"])

    def columns(self) -> list[forms.BoundField]:
        return [self[name] for name in _COLUMNS]

    def payer(self) -> list[forms.BoundField]:
        return [self["payer_name"], self["payer_rib"], self["encoding"]]

    def lines(self) -> Iterator[dict[str, Any]]:
        """For the page: each line's rows, and how many of them to show."""
        for line, label in LINES.items():
            rows = [[self[name] for name in names] for names in _rows_of(line)]
            used = [number for number, row in enumerate(rows, 1) if row[0].value()]
            yield {"label": label, "rows": rows, "shown": max(used, default=0) + 1}

    def layout(self) -> Layout:
        values = self.cleaned_data
        options = {name: values[name] for name in _OPTIONS}
        options["encoding"] = options["encoding"] or Layout.encoding
        for line in LINES:
            options[line] = tuple(
                Field(
                    values[name], values[width] or 0, values[text] if values[name] == "text" else ""
                )
                for name, width, text in _rows_of(line)
                if values[name]
            )
        return Layout(columns=tuple(values[name] for name in _COLUMNS if values[name]), **options)


def _rows_of(line: str) -> list[tuple[str, ...]]:
    """The names of the three inputs that describe each of the line's fields."""
    return [
        tuple(f"{line}-{index}-{part}" for part in Field._fields) for index in range(MOST_FIELDS)
    ]


def _sample(form: LayoutForm) -> dict[str, Any]:
    if form.errors:
        return {"faults": [f"{field.label}: {error}" for field in form for error in field.errors]}
    layout = form.layout() if form.is_bound else Layout.current()
    if faults := layout_faults(layout):
        return {"faults": faults}
    fixed_width = sample_file(layout, FIXED_WIDTH) if layout.fixed_width else ""
    return {"faults": [], "csv": sample_file(layout, "csv"), "fixed_width": fixed_width}


@permission_required(PERMISSION, raise_exception=True)
def layout_page(request: HttpRequest) -> HttpResponse:
    form = LayoutForm(posted(request))
    back = Link(_("Payment batches"), url("allocation_batch_changelist"))
    context: dict[str, Any] = {"title": _("The bank’s file"), "back": back, "sample": _sample(form)}
    if "sample" in request.POST:
        return page(request, "bank_layout", form=form, **context)

    def save() -> str:
        set_bank_layout(layout=form.layout(), actor=actor_of(request))
        messages.success(request, _("Saved."))
        return back.url

    return form_page(request, form, save, "bank_layout", **context)
