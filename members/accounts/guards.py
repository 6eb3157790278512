"""Decorators that say who a page is for."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from members.models import Member

View = Callable[..., HttpResponseBase]


def member_of(request: HttpRequest) -> Member | None:
    return getattr(request.user, "member", None)


def member_required(view: View) -> View:
    """The view gets `(request, member, ...)`: the signed-in member, never one from the address."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if member := member_of(request):
            return view(request, member, *args, **kwargs)
        return render(request, "accounts/not_a_member.html", status=403)

    return guarded


def staff_required(view: View) -> View:
    """The view gets `(request, user, ...)`. Auditors are staff too."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not isinstance(request.user, User):
            return redirect_to_login(request.get_full_path(), "accounts:staff_sign_in")
        if not request.user.is_staff:
            raise PermissionDenied
        return view(request, request.user, *args, **kwargs)

    return guarded
