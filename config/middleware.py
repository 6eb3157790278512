from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponseBase

Responder = Callable[[HttpRequest], HttpResponseBase]


def no_null_in_query(get_response: Responder) -> Responder:
    """PostgreSQL cannot compare text with a NUL in it. Forms refuse one; list filters would not."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        if "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest
        return get_response(request)

    return respond


def never_stored(get_response: Responder) -> Responder:
    """Keep every page out of proxies, and out of the history of a shared phone or computer.

    No view has to remember it. Static files are answered before they get here.
    """

    def respond(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response["Cache-Control"] = "no-store, private"
        return response

    return respond
