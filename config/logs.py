"""Logs that say what broke and where, and nothing about whom.

An exception's text may quote a row, and an address may hold a code or a name searched for. So an
exception is logged as its class and stack, and an address as the URL pattern that it matched.
"""

import logging
import time
import traceback
from typing import Any

# Gunicorn follows these words with the request line or the client's address.
GUNICORN_OPENINGS = ("Error handling request", "Invalid request")
ERROR_CODES = ("sqlstate", "sqlite_errorname", "smtp_code", "errno")


class ImpersonalFormatter(logging.Formatter):
    converter = staticmethod(time.gmtime)  # the system's own zone data may be out of date
    default_msec_format = "%s.%03dZ"

    def format(self, record: logging.LogRecord) -> str:
        # A copy, since another handler may already have put the exception's text on the record.
        fields = {"msg": _message(record), "args": None, "exc_text": None}
        return super().format(logging.makeLogRecord(vars(record) | fields))

    def formatException(self, ei: Any) -> str:
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and error not in chain:
            chain.append(error)
            error = error.__cause__ or error.__context__
        return "\nwhich led to\n".join(
            "".join(traceback.format_tb(error.__traceback__)) + _kind(error)
            for error in reversed(chain)
        )


def _message(record: logging.LogRecord) -> str:
    if record.name.startswith(("django.request", "django.security", "django.server")):
        request = getattr(record, "request", None)
        match = getattr(request, "resolver_match", None)
        where = f"/{match.route}" if match else "(no matching address)"
        return f"{getattr(record, 'status_code', '-')} {getattr(request, 'method', '-')} {where}"
    template = str(_impersonal(record.msg))
    if record.name.startswith("gunicorn"):
        for opening in GUNICORN_OPENINGS:
            if template.startswith(opening):
                return opening
    if isinstance(record.args, dict):
        return template % {key: _impersonal(value) for key, value in record.args.items()}
    return template % tuple(map(_impersonal, record.args)) if record.args else template


def _impersonal(value: object) -> object:
    return _kind(value) if isinstance(value, BaseException) else value


def _kind(error: BaseException) -> str:
    name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    codes = [str(code) for field in ERROR_CODES if (code := getattr(error, field, None))]
    return f"{name} [{', '.join(codes)}]" if codes else name
