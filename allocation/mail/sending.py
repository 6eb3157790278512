"""Sending what is owed. Each mail is claimed first, so two workers never send the same one."""

import logging
import smtplib
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from email.utils import make_msgid
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import get_connection
from django.db import Error
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from allocation.mail.composing import compose
from allocation.models import MailOutage, Notice
from members.models import AccountMail, Outgoing

logger = logging.getLogger(__name__)
State = Outgoing.State
ROUND_SECONDS = 5  # then the worker's other chores get their turn
CLAIM = timedelta(minutes=10)  # after which a dead worker's mail is tried again
MOST_ATTEMPTS = 8


def send_pending() -> None:
    if MailOutage.objects.filter(retry_at__gt=timezone.now()).exists():
        return
    server, deadline = get_connection(), time.monotonic() + ROUND_SECONDS
    try:
        for mail in _due():
            if time.monotonic() > deadline:
                break
            if _still_due(type(mail)).filter(pk=mail.pk).update(not_before=timezone.now() + CLAIM):
                _send(mail, server)
    except OSError as error:  # smtplib's errors are among these
        _note_outage(error)
    finally:
        with suppress(OSError):
            server.close()


def _still_due(model: type[Notice | AccountMail]) -> QuerySet[Any]:
    ready = Q(not_before=None) | Q(not_before__lte=timezone.now())
    return model.objects.filter(ready, state=State.PENDING).order_by("pk")


def _due() -> Iterator[Notice | AccountMail]:
    """Someone is waiting by their inbox for a link that they asked for, so those go first."""
    accounts = _still_due(AccountMail)
    yield from accounts.filter(kind=AccountMail.Kind.LINK)[:500]
    yield from _still_due(Notice).select_related("member", "season")[:500]
    yield from accounts[:500]


def _send(mail: Notice | AccountMail, server: Any) -> None:
    row = type(mail).objects.filter(pk=mail.pk)
    try:
        if (message := compose(mail)) is None:
            row.update(state=State.DROPPED, not_before=None)
            return
        # Otherwise it would carry the worker's host name.
        host = urlsplit(settings.SITE_URL).hostname
        message.extra_headers["Message-ID"] = make_msgid(domain=host)
        server.open()
        server.send_messages([message])
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        refusals: Any = getattr(error, "recipients", {"": error.args})
        code, text = next(iter(refusals.values()))
        final = code >= 500 or mail.attempts + 1 >= MOST_ATTEMPTS
        _put_off(row, mail, f"{code} {text.decode(errors='replace')}", final)
    except OSError:
        row.update(not_before=None)
        raise
    except Error:
        raise
    except Exception as error:  # one bad address must not hold up the rest
        logger.exception("Mail %s could not be written", mail.pk)
        _put_off(row, mail, type(error).__name__, final=True)
    else:
        row.update(state=State.SENT, sent_at=timezone.now(), not_before=None, error="")
        MailOutage.objects.all().delete()


def _put_off(row: QuerySet[Any], mail: Outgoing, cause: str, final: bool) -> None:
    again = None if final else timezone.now() + timedelta(minutes=5 * 2**mail.attempts)
    state = State.FAILED if final else State.PENDING
    row.update(state=state, attempts=F("attempts") + 1, error=cause, not_before=again)


def _note_outage(error: OSError) -> None:
    logger.warning("The mail server did not take mail: %s", error)
    failures = MailOutage.objects.values_list("failures", flat=True).first() or 0
    wait = timedelta(seconds=min(600, 10 * 2 ** min(failures, 6)))
    outage = {"failures": failures + 1, "error": repr(error), "retry_at": timezone.now() + wait}
    MailOutage.objects.update_or_create(pk=1, defaults=outage)
