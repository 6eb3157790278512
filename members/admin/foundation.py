"""The page on which a director says who runs the site."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from members.actions.foundation import PERMISSION, change_foundation
from members.admin.forms import RecordForm
from members.admin.pages import Link, actor_of, form_page, one_at_a_time, posted, url
from members.models import Foundation
from members.register.foundation import stored_foundation
from members.register.phones import PhoneField

EITHER_SCRIPT = ("name", "name_ar", "address", "address_ar", "signatory", "signatory_ar")


class FoundationForm(RecordForm):
    class Meta:
        model = Foundation
        fields = (*EITHER_SCRIPT, "phone", "email")
        field_classes = {"phone": PhoneField}
        widgets = {name: forms.TextInput({"dir": "auto"}) for name in EITHER_SCRIPT}
        help_texts = {
            "signatory": _("The name and title under letters, minutes and payment sheets."),
            "email": _("Members’ replies go here."),
        }


@permission_required(PERMISSION, raise_exception=True)
@one_at_a_time
def foundation_page(request: HttpRequest) -> HttpResponse:
    form = FoundationForm(posted(request), instance=stored_foundation())

    def save() -> str:
        change_foundation(details=form.cleaned_data, actor=actor_of(request))
        messages.success(request, _("Saved. Every page shows it within a minute."))
        return url("index")

    intro = _("These appear on the public and members’ pages, on letters and in mail.")
    back = Link(_("Home"), url("index"))
    links = [Link(_("Privacy notice"), reverse("privacy_notice"))]
    title = _("Foundation")
    return form_page(request, form, save, title=title, intro=intro, back=back, links=links)
