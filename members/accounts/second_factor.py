"""A TOTP second factor for staff and auditors."""

from base64 import b32encode
from collections.abc import Callable
from contextlib import suppress

import segno
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_otp import DEVICE_ID_SESSION_KEY, devices_for_user, user_has_device
from django_otp.models import Device
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from members.accounts.forms import AccountForm, confirm_password, password_field, verbatim_field
from members.accounts.guards import staff_required
from members.accounts.sign_in import destination
from members.actions import limits
from members.actions.staff import remove_second_factor, second_factor_change
from members.base.refusal import Refusal
from members.base.text import fold
from members.trail.chain import exclusive, record

Responder = Callable[[HttpRequest], HttpResponseBase]
RECOVERY_CODES = 8
ALWAYS_OPEN = ("verify", "sign_out", "switch_language")


class TokenForm(AccountForm):
    token = verbatim_field(_("Code from your app"), "one-time-code", 20)


class PasswordForm(AccountForm):
    password = password_field(_("Current password"))


class EnrolForm(PasswordForm, TokenForm):
    pass


def gate(get_response: Responder) -> Responder:
    """Middleware: a password alone opens nothing for staff who have, or must have, a factor."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        if isinstance(request.user, User) and request.user.is_staff:
            owed = _owed(request, request.user)
            if owed and request.path not in (
                reverse(f"accounts:{n}") for n in (owed, *ALWAYS_OPEN)
            ):
                return redirect_to_login(request.get_full_path(), f"accounts:{owed}")
        return get_response(request)

    return respond


def _owed(request: HttpRequest, user: User) -> str:
    if devices := [device.persistent_id for device in devices_for_user(user)]:
        return "" if request.session.get(DEVICE_ID_SESSION_KEY) in devices else "verify"
    return "second_factor" if settings.REQUIRE_SECOND_FACTOR else ""


def _prove(request: HttpRequest, user: User, token: str, confirmed: bool) -> Device:
    limit = limits.Limit(f"second factor {user.pk}", limits.PER_BROWSER)
    limits.count(limit)
    with transaction.atomic():
        devices = devices_for_user(user, confirmed=confirmed, for_verify=True)
        device = next((d for d in devices if d.verify_token(fold(token))), None)
    if device is None:
        raise Refusal(_("That code is wrong or has been used. Try the next one."))
    limits.forgive(limit)
    request.session.cycle_key()
    request.session[DEVICE_ID_SESSION_KEY] = device.persistent_id
    return device


@staff_required
def verify(request: HttpRequest, user: User) -> HttpResponse:
    if _owed(request, user) != "verify":
        return redirect(destination(request, user))
    form = TokenForm(request)
    if form.is_valid():
        try:
            _prove(request, user, form.cleaned_data["token"], confirmed=True)
            return redirect(destination(request, user))
        except Refusal as refusal:
            form.refuse(refusal)
    intro = _("Type the six digits from your app, or one of your recovery codes.")
    return form.page(request, "form", title=_("Second factor"), intro=intro, submit=_("Sign in"))


@staff_required
def manage(request: HttpRequest, user: User) -> HttpResponse:
    if not user_has_device(user):
        return _enrol(request, user)
    if "token" in request.POST:
        return _enrolled_already(request, user)
    return _remove(request, user)


def _enrolled_already(request: HttpRequest, user: User) -> HttpResponse:
    """Reloading the recovery codes sends the form again, which shows the same codes again."""
    set_up_here = TOTPDevice.objects.filter(user=user, pk=request.session.get("enrolling"))
    if set_up_here.exists():
        with suppress(Refusal):
            confirm_password(user, request.POST.get("password", ""))
            unused = StaticToken.objects.filter(device__user=user).order_by("pk")
            return _codes_page(request, user, [each.token for each in unused])
    return redirect("accounts:second_factor")


def _codes_page(request: HttpRequest, user: User, codes: list[str]) -> HttpResponse:
    context = {"codes": codes, "next": destination(request, user)}
    return render(request, "accounts/recovery_codes.html", context)


def _enrol(request: HttpRequest, user: User) -> HttpResponse:
    # A key that an earlier session saw, and never confirmed, is not offered again.
    pending = TOTPDevice.objects.filter(user=user, confirmed=False)
    device = pending.filter(pk=request.session.get("enrolling")).first()
    if device is None:
        pending.delete()
        device = TOTPDevice.objects.create(user=user, confirmed=False, name="app")
        request.session["enrolling"] = device.pk
    form = EnrolForm(request)
    if form.is_valid():
        try:
            confirm_password(user, form.cleaned_data["password"])
            proved = _prove(request, user, form.cleaned_data["token"], confirmed=False)
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            return _codes_page(request, user, _confirm(user, proved))
    return form.page(
        request,
        "enrol",
        title=_("Second factor"),
        submit=_("Turn it on"),
        compulsory=settings.REQUIRE_SECOND_FACTOR,
        qr=segno.make(device.config_url).svg_inline(omitsize=True, svgclass="qr"),
        key=b32encode(device.bin_key).decode(),
    )


def _confirm(user: User, device: Device) -> list[str]:
    codes = [StaticToken.random_token() for _ in range(RECOVERY_CODES)]
    with exclusive():
        device.confirmed = True
        device.save()
        spare = StaticDevice.objects.create(user=user, name="recovery")
        StaticToken.objects.bulk_create(StaticToken(device=spare, token=code) for code in codes)
        record(user, second_factor_change(user, True))
    return codes


def _remove(request: HttpRequest, user: User) -> HttpResponse:
    form = PasswordForm(request)
    if form.is_valid():
        try:
            confirm_password(user, form.cleaned_data["password"])
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            remove_second_factor(user=user, actor=user)
            request.session.cycle_key()  # Only this browser stays signed in.
            messages.success(request, _("The second factor is removed."))
            return redirect("accounts:second_factor")
    return form.page(
        request,
        "form",
        title=_("Second factor"),
        intro=_("Your second factor is on. To move to another phone, remove it and set it up again."),  # noqa: E501
        submit=_("Remove the second factor"),
    )  # fmt: skip
