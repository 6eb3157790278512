"""Handing mail to the mail server."""

import smtplib
from base64 import b64encode
from contextlib import suppress
from email.utils import make_msgid
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends.smtp import EmailBackend

from allocation.mail.composing import as_mail
from allocation.mail.drafts import Draft
from allocation.mail.failures import Blame, Failure, blame_for

PATIENCE = 6  # times the usual wait


class Mailer:
    def __init__(self) -> None:
        self.server: Any = None

    def cost(self, draft: Draft) -> int:
        """How much of the sending rate this message takes."""
        return 1

    def send(self, draft: Draft, patient: bool) -> None:
        message = as_mail(draft)
        # Otherwise it would carry the worker's host name.
        host = urlsplit(settings.SITE_URL).hostname
        message.extra_headers["Message-ID"] = make_msgid(domain=host)
        self._open(patient)
        try:
            self.server.send_messages([message])
        except OSError as error:  # smtplib's errors are among these
            self.close()
            raise Failure(_blame(error), _reply(error)) from error

    def close(self) -> None:
        server, self.server = self.server, None
        if server:
            with suppress(OSError):
                server.close()

    def _open(self, patient: bool) -> None:
        try:
            if self.server is None:
                self.server = get_connection()
                if type(self.server) is EmailBackend:
                    self.server = Backend()
                self.server.open()
            if isinstance(self.server, Backend):
                self.server.wait_longer(patient)
        except Exception as error:  # whatever it is, no recipient has been named yet
            self.close()
            raise Failure(Blame.SENDER, _reply(error)) from error


class Session(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        """Giving up on a server that already has the message would deliver it twice."""
        if self.sock:
            self.sock.settimeout(self.timeout * PATIENCE)
        return super().data(msg)

    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        """smtplib writes these in ASCII, where RFC 4616 says UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        if "PLAIN" in self.esmtp_features.get("auth", "").upper():
            method, answers = "PLAIN", [f"\0{user}\0{password}"]
        else:
            method, answers = "LOGIN", [user, password]
        code, reply = self.docmd("AUTH", method)
        while code == 334 and answers:
            code, reply = self.docmd(b64encode(answers.pop(0).encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class SecureSession(Session, smtplib.SMTP_SSL):
    pass


class Backend(EmailBackend):
    @property
    def connection_class(self) -> type[Session]:
        return SecureSession if self.use_ssl else Session

    def wait_longer(self, patient: bool) -> None:
        if self.connection and self.connection.sock:
            self.connection.sock.settimeout(settings.EMAIL_TIMEOUT * (PATIENCE if patient else 1))


def _blame(error: OSError) -> Blame:
    if isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError):
        return blame_for(_reply(error))
    # A server may be slow over one recipient. A connection that breaks is nobody's address.
    # Note that smtplib reports a timeout as a disconnection, with the timeout as its context.
    slow = isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError)
    return Blame.UNKNOWN if slow else Blame.SENDER


def _reply(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        text = error.smtp_error
        words = text.decode(errors="replace") if isinstance(text, bytes) else text
        return f"{error.smtp_code} {words}"
    # The text of any other kind of error could quote the password.
    return type(error).__name__ + (f": {error}" if isinstance(error, OSError) else "")
