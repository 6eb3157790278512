"""What the account forms have in common."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from members.actions import limits
from members.base.refusal import Refusal

# Phones must not capitalise or correct a number, a user name or a code.
VERBATIM = {"dir": "ltr", "autocapitalize": "none", "autocorrect": "off", "spellcheck": "false"}


class AccountForm(forms.Form):
    status = 200

    def __init__(self, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(request.POST if request.method == "POST" else None, **kwargs)

    def refuse(self, refusal: Refusal) -> None:
        self.status = status_of(refusal)
        self.add_error(None, refusal.messages)

    def page(self, request: HttpRequest, template: str, **context: object) -> HttpResponse:
        context["form"] = self
        return render(request, f"accounts/{template}.html", context, status=self.status)


def status_of(refusal: Refusal) -> int:
    return 429 if isinstance(refusal, limits.TooManyAttempts) else 200


def verbatim_field(label: Any, autocomplete: str, max_length: int, **options: Any) -> forms.Field:
    widget = forms.TextInput(VERBATIM | {"autocomplete": autocomplete})
    return forms.CharField(label=label, max_length=max_length, widget=widget, **options)


def password_field(label: Any, autocomplete: str = "current-password", **options: Any) -> Any:
    widget = forms.PasswordInput({"autocomplete": autocomplete, "dir": "ltr"})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, **options)


def confirm_password(user: User, password: str) -> None:
    """Before a change that would let someone at an unattended screen keep the account."""
    limit = limits.Limit(f"confirmation {user.pk}", limits.PER_BROWSER)
    limits.count(limit)
    if not user.check_password(password):
        raise Refusal(_("That is not your current password."))
    limits.forgive(limit)
