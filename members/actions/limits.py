"""Limits on attempts. They are in the database, which every web process shares."""

import ipaddress
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.crypto import get_random_string, salted_hmac
from django.utils.translation import ngettext

from members.base.refusal import Refusal
from members.models import Tally

PER_BROWSER = 10  # wrong passwords for one account, from one address or one known browser
PER_ACCOUNT = 30  # and from all unknown browsers together
KNOWN_COOKIE = "known_browser"
KNOWN_ACCOUNTS = 10
KNOWN_FOR = timedelta(days=400)  # a member may come once a year
# Written by hand: every sign-in runs these while it holds a lock that the others wait for.
COUNT = """
    INSERT INTO members_tally AS tally (key, count, expires_at) VALUES (%(key)s, 1, %(ends)s)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN tally.expires_at > %(now)s THEN tally.count + 1 ELSE 1 END,
        expires_at = CASE WHEN tally.expires_at > %(now)s THEN tally.expires_at ELSE %(ends)s END
    WHERE tally.count < %(most)s OR tally.expires_at <= %(now)s
"""
FORGIVE = "UPDATE members_tally SET count = count - 1 WHERE key = %s AND count > 0"


class TooManyAttempts(Refusal):
    def __init__(self, wait: timedelta) -> None:
        minutes = max(1, math.ceil(wait.total_seconds() / 60))
        message = ngettext(
            "Too many attempts. Try again in %(count)s minute.",
            "Too many attempts. Try again in %(count)s minutes.",
            minutes,
        )
        super().__init__(message % {"count": minutes})


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    minutes: int = 15

    @property
    def key(self) -> str:
        return _digest(self.name)


def count(*limits: Limit) -> None:
    """Count an attempt before judging it, so that parallel ones cannot slip past a limit.

    One that is turned away counts for nothing: it neither lengthens the wait nor uses up the
    allowance of the others at that address.
    """
    now = timezone.now()
    stamp = connection.ops.adapt_datetimefield_value
    with transaction.atomic(), connection.cursor() as cursor:
        for limit in limits:
            ends = now + timedelta(minutes=limit.minutes)
            times = {"now": stamp(now), "ends": stamp(ends)}
            cursor.execute(COUNT, {"key": limit.key, "most": limit.most, **times})
            if not cursor.rowcount:
                raise TooManyAttempts(Tally.objects.get(key=limit.key).expires_at - now)


def forgive(*limits: Limit) -> None:
    """Take back the count of an attempt that proved right."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.executemany(FORGIVE, [(limit.key,) for limit in limits])


def per_address(request: HttpRequest, purpose: str) -> Limit:
    return Limit(f"{purpose} from {client_address(request)}", settings.ATTEMPTS_PER_ADDRESS)


def password_limits(request: HttpRequest, account: str, known_as: str = "") -> Sequence[Limit]:
    """A browser that has signed in to this account has an allowance no stranger can use up."""
    tag = _tag(known_as or account)
    if mark := next((m for m in _marks(request) if m.startswith(tag)), None):
        return [Limit(f"browser {mark}", PER_BROWSER)]
    return [
        Limit(f"pair {client_address(request)} {account}", PER_BROWSER),
        Limit(f"account {account}", PER_ACCOUNT),
        per_address(request, "passwords"),
    ]


def remember_browser(request: HttpRequest, response: HttpResponseBase, account: str) -> None:
    tag = _tag(account)
    marks = [tag + get_random_string(8), *(m for m in _marks(request) if not m.startswith(tag))]
    response.set_signed_cookie(
        KNOWN_COOKIE,
        ".".join(marks[:KNOWN_ACCOUNTS]),
        max_age=KNOWN_FOR,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def client_address(request: HttpRequest) -> str:
    """Only the entries that our own proxies appended to X-Forwarded-For can be believed."""
    text = request.META.get("REMOTE_ADDR", "")
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < settings.TRUSTED_PROXIES <= len(hops):
        text = hops[-settings.TRUSTED_PROXIES].strip() or text
    if text.startswith("[") or text.count(":") == 1:  # some proxies add the port
        text = text.removeprefix("[").partition("]" if "]" in text else ":")[0]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return "unknown"
    if isinstance(address, ipaddress.IPv6Address):
        # One IPv6 subscriber has a whole /64 to draw addresses from.
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)


def _marks(request: HttpRequest) -> list[str]:
    cookie = request.get_signed_cookie(KNOWN_COOKIE, default="", max_age=KNOWN_FOR)
    return cookie.split(".") if cookie else []


def _tag(account: str) -> str:
    return _digest(account)[:24]


def _digest(text: str) -> str:
    return salted_hmac("attempts", text, algorithm="sha256").hexdigest()
