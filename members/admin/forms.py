"""Fields and forms that the console's pages share."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from members.accounts.numbers import find_member
from members.models import Member


def date_input() -> forms.Widget:
    return forms.DateInput({"type": "date"}, format="%Y-%m-%d")


def time_input() -> forms.Widget:
    return forms.DateTimeInput({"type": "datetime-local", "step": 1}, format="%Y-%m-%dT%H:%M:%S")


class MemberField(forms.CharField):
    """A member, typed by number: a list of 35,000 choices helps nobody."""

    def __init__(self, **options: Any) -> None:
        super().__init__(label=_("Member number"), max_length=40, **options)

    def clean(self, value: Any) -> Member | None:
        if not (number := super().clean(value)):
            return None
        if member := find_member(number):
            return member
        raise forms.ValidationError(_("No member has this number. Import the member first."))


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), max_length=2000, widget=forms.Textarea({"rows": 3, "dir": "auto"})
    )


class RecordForm(forms.ModelForm):
    """Saves only what this person changed, so a form left open undoes nobody else's work."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self._meta.fields or ():
            self.fields[name].show_hidden_initial = bool(self.instance.pk)

    def clean(self) -> dict[str, Any]:
        for name in self._meta.fields or ():
            shown = self[name].html_initial_name in self.data
            if shown and name in self.cleaned_data and name not in self.changed_data:
                self.cleaned_data[name] = getattr(self.instance, name)
        return self.cleaned_data
