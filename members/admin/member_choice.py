"""Finding a member by name in a form that asks for their number."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from members.base.text import fold
from members.models import Member
from members.models.register import matching

SHOWN = 10


class MemberByName(forms.Form):
    """For a form with a `member` field. A name is never enough: staff pick among its matches."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["member"]
        field.label = _("Name or member number")
        self.found = _named(self.data.get("member", ""))
        if not self.found:
            return
        more = _("There are more. Type more of the name, or the number.")
        self.fields["found"] = forms.ChoiceField(
            label=_("Which member?"),
            choices=[(m.member_number, _described(m)) for m in self.found[:SHOWN]],
            widget=forms.RadioSelect,
            help_text=more if len(self.found) > SHOWN else "",
            error_messages=dict.fromkeys(("required", "invalid_choice"), _("Choose the member.")),
        )
        self.fields["member"] = forms.CharField(label=field.label)
        self.order_fields(["member", "found"])

    def clean(self) -> dict[str, Any]:
        if self.found:
            del self.cleaned_data["member"]
            for member in self.found:
                if member.member_number == self.cleaned_data.get("found"):
                    self.cleaned_data["member"] = member
        super().clean()
        return self.cleaned_data


def _named(typed: str) -> list[Member]:
    if len(typed) > 200 or not fold(typed) or any(map(str.isdigit, typed)):
        return []
    if Member.objects.filter(member_number__iexact=typed.strip()).exists():
        return []
    found = Member.objects.filter(matching(typed)).select_related("category").order_by("name")
    return list(found[: SHOWN + 1])


def _described(member: Member) -> str:
    parts = (member.name, member.member_number, member.category.code, member.birth_date.year)
    return " · ".join(f"\u2068{part}\u2069" for part in parts)  # each keeps its own direction
