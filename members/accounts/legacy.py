"""Names that a release offered for signing in and rendering. The product no longer uses them."""

from django.contrib.auth.models import User, update_last_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


class KeptPage:
    """Renders a template in the ordinary way."""

    def __init__(self, request: HttpRequest, template: str) -> None:
        self._request, self._template = request, template

    def blank(self, text: str | None) -> str:
        return text or ""

    def render(self, **values: object) -> HttpResponse:
        return render(self._request, self._template, values)


def note_sign_in(user: User, **signal: object) -> None:
    update_last_login(User, user)
