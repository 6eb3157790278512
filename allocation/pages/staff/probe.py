"""The page from which the administrator sends one test mail or text."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.validators import validate_email
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from allocation.mail.probe import PERMISSION, send_test_message
from members.admin.pages import Link, actor_of, form_page, posted, url
from members.register.phones import normal_phone


class _AddressForm(forms.Form):
    address = forms.CharField(
        label=_("Your e-mail address or mobile number"),
        max_length=254,
        widget=forms.TextInput({"dir": "ltr"}),
    )

    def clean_address(self) -> str:
        typed: str = self.cleaned_data["address"]
        if "@" not in typed:
            return normal_phone(typed)
        validate_email(typed)
        return typed


@permission_required(PERMISSION, raise_exception=True)
def probe_page(request: HttpRequest) -> HttpResponse:
    form = _AddressForm(posted(request))

    def send() -> str:
        send_test_message(address=form.cleaned_data["address"], actor=actor_of(request))
        accepted = _(
            "The provider accepted the message. That is no proof of delivery: "
            "check that it arrives, and that every language in it can be read."
        )
        messages.success(request, accepted)
        return request.path

    return form_page(
        request,
        form,
        send,
        title=_("Send a test message"),
        intro=_("One mail or text leaves at once, in the members’ languages."),
        submit=_("Send"),
        back=Link(_("Mail"), url("allocation_notice_changelist")),
    )
