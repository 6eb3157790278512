from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

Responder = Callable[[HttpRequest], HttpResponseBase]


def never_stored(get_response: Responder) -> Responder:
    """Keep every page out of proxies, and out of the history of a shared phone or computer.

    No view has to remember it. Static files are answered before they get here.
    """

    def respond(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response["Cache-Control"] = "no-store, private"
        return response

    return respond
