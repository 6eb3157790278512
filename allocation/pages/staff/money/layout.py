"""The columns of a batch's file, set once."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from allocation.actions.money.batches import PERMISSION, set_bank_columns
from allocation.files.batches import bank_columns
from members.admin.pages import Link, actor_of, form_page, posted, url

CHOICES = {
    "": "–",
    "member_number": _("Member number"),
    "name": _("Name"),
    "rib": _("Bank account (RIB)"),
    "amount": _("Amount"),
    "iban": "IBAN",
    "reference": _("Reference of the transfer"),
}


class LayoutForm(forms.Form):
    def __init__(self, data: Any) -> None:
        super().__init__(data, initial={f"c{i}": name for i, name in enumerate(bank_columns())})
        for index in range(len(CHOICES) - 1):
            label = _("Column %(number)s") % {"number": index + 1}
            field = forms.ChoiceField(label=label, choices=CHOICES, required=False)
            self.fields[f"c{index}"] = field


@permission_required(PERMISSION, raise_exception=True)
def layout_page(request: HttpRequest) -> HttpResponse:
    form = LayoutForm(posted(request))
    back = Link(_("Payment batches"), url("allocation_batch_changelist"))

    def save() -> str:
        columns = [name for name in form.cleaned_data.values() if name]
        set_bank_columns(columns=columns, actor=actor_of(request))
        messages.success(request, _("Saved."))
        return back.url

    intro = _("Put them in the order that the bank wants. Batches already made keep their own.")
    return form_page(request, form, save, title=_("The bank's columns"), intro=intro, back=back)
