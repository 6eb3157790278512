"""One form for each fact that can be contested."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.actions.appeals import NEED_A_MESSAGE
from allocation.models.season import plausible_time
from allocation.results.facts import MOST_CHILDREN, NO, YES, Fact, as_text, category_labels
from members.accounts.numbers import plain
from members.models import MaritalStatus

# For these there is only one thing to claim.
IMPLIED: dict[str, str] = {
    Fact.ACTIVE: YES,
    Fact.EXCLUDED: NO,
    Fact.BENEFITED_THIS_YEAR: NO,
    Fact.OTHER: "",
}


class AppealForm(forms.Form):
    message = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 4, "dir": "auto"}))

    def __init__(self, data: Any, fact: str) -> None:
        if data is not None and fact != Fact.CATEGORY:
            data = data.dict() | {"value": plain(data.get("value", ""))}
        super().__init__(data)
        self.fact = fact
        message = self.fields["message"]
        message.required = fact in NEED_A_MESSAGE
        message.label = _("What is wrong?") if message.required else _("Message (optional)")
        if fact not in IMPLIED:
            self.fields = {"value": _field(fact)} | self.fields
            self.fields["value"].label = _("What is right?")

    @property
    def claimed(self) -> str:
        return IMPLIED[self.fact] if self.fact in IMPLIED else as_text(self.cleaned_data["value"])


def _field(fact: str) -> forms.Field:
    # A number input drops Arabic digits without a word; a text input keeps them for `plain`.
    digits = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})
    match fact:
        case Fact.LAST_BENEFIT_YEAR:
            hint = _("Leave it empty if you have never had a subsidy or a resort stay.")
            return forms.IntegerField(
                min_value=1900, max_value=2200, required=False, widget=digits, help_text=hint
            )
        case Fact.CHILDREN:
            return forms.IntegerField(min_value=0, max_value=MOST_CHILDREN, widget=digits)
        case Fact.MARITAL_STATUS:
            return forms.ChoiceField(choices=MaritalStatus.choices, widget=forms.RadioSelect)
        case Fact.CATEGORY:
            return forms.ChoiceField(choices=category_labels().items(), widget=forms.RadioSelect)
        case Fact.SUBMITTED_AT:
            widget = forms.DateTimeInput({"type": "datetime-local", "step": "1"})
            return forms.DateTimeField(widget=widget, validators=[plausible_time])
    return forms.DateField(widget=forms.DateInput({"type": "date"}))
