"""Pages that everyone opens at once, rendered like a printed form: once, with blanks.

The template sees the values that the view names and no other variable. Its output is kept under
those same values, so a visitor only ever gets what their own values would have given. Text that
differs for each visitor goes in a blank, so that most visitors have the same values.
"""

import secrets
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.messages import get_messages
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.template import Context, Template
from django.template.loader import get_template
from django.utils.html import conditional_escape
from django.utils.translation import get_language

from members.templatetags.local import the_foundation

_MARK = secrets.token_hex(8)  # It is random, so that no typed text can pass for a blank.
_MOST_KEPT = 1024  # The page that was used longest ago makes room.


class KeptPage:
    """One visit's page. Call `blank` for each of the visitor's own texts, then `render`."""

    def __init__(self, request: HttpRequest, template: str) -> None:
        self._request = request
        self._template: Any = get_template(template)
        self._texts: list[str] = []

    def blank(self, text: str | None) -> str:
        """A stand-in that the template can print, or test for being empty, but not filter."""
        if not text:
            return ""
        self._texts.append(text)
        return f"{_MARK}{len(self._texts) - 1}{_MARK}"

    def render(self, **values: Hashable) -> HttpResponse:
        request = self._request
        if request.user.is_staff or get_messages(request):
            # The frame then shows more than `_frame` knows of.
            pieces = tuple(self._template.render(values, request).split(_MARK))
        else:
            pieces = _kept(self._template.template, get_language(), **values, **self._frame())
        # The template's own text alternates with the numbers of blanks.
        filled = list(pieces)
        filled[1::2] = [conditional_escape(self._texts[int(number)]) for number in pieces[1::2]]
        return HttpResponse("".join(filled))

    def _frame(self) -> dict[str, Hashable]:
        """What `base.html` reads, in place of the context processors."""
        request = self._request
        assert request.resolver_match
        route = _Route(request.resolver_match.view_name)
        return {
            "request": _Request(self.blank(request.get_full_path()), route),
            "user": _User(request.user.is_authenticated),
            "csrf_token": self.blank(get_token(request)),
            "is_demo": settings.DEMO,
            "footer": tuple(the_foundation().values()),
        }


class _Route(NamedTuple):
    view_name: str


class _Request(NamedTuple):
    get_full_path: str
    resolver_match: _Route


class _User(NamedTuple):
    is_authenticated: bool


@lru_cache(_MOST_KEPT, typed=True)
def _kept(template: Template, language: str, **values: Hashable) -> tuple[str, ...]:
    if any(isinstance(value, Model) for value in values.values()):
        raise TypeError("A record stays equal to itself when it changes. Name its fields.")
    return tuple(template.render(Context(values)).split(_MARK))
